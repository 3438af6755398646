using Downrun.Client.Commands;
using Downrun.Client.Proving;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Jobs;

internal enum DeliveryMode
{
    /// <summary>Takes the job to its end, as its first command would.</summary>
    Resume,

    /// <summary>Prints the result of a job that is done.</summary>
    Watch,

    /// <summary>Writes its certificates too.</summary>
    Export,
}

/// <summary>A stored job on its way to the user.</summary>
internal sealed record Delivery(JobStore Store, JobStatus Status, DeliveryMode Mode)
{
    /// <summary>Where the certificates of all the command's jobs go; null if it has one job, named by its id.</summary>
    public CertificateTarget? SharedTarget { get; init; }

    /// <summary>Where a job's only certificate goes.</summary>
    public CertificateTarget OpenTarget() => SharedTarget ?? CertificateTarget.ForOne(Store.Parsed);

    /// <summary>Takes each job to the user. Several, and those that were not named by an id, have a folder or a zip in common.</summary>
    public static Task<int> RunEachAsync(JobStore store, JobStatus[] jobs, DeliveryMode mode, Func<Delivery, Task<int>> run)
    {
        Task<int> RunInto(CertificateTarget? target) =>
            store.ForEachAsync(jobs, job => run(new Delivery(store, job, mode) { SharedTarget = target }));
        return ManagingCommand.NamesOneId(store.Parsed) && !CertificateTarget.NamesZip(store.Parsed)
            ? RunInto(null)
            : CertificateTarget.WithListAsync(store.Parsed, jobs.Length, RunInto);
    }

    /// <summary>Where the certificates of a job that has several go; null to write none.</summary>
    public ProofFolder? OpenFolder(bool isImplied = false) =>
        Mode == DeliveryMode.Export || (Mode == DeliveryMode.Resume && (isImplied || ProofFolder.NamedIn(Store.Parsed) is not null))
            ? SharedTarget is { IsFolder: true } ? new ProofFolder(Store.Parsed, SharedTarget) : new ProofFolder(Store.Parsed)
            : null;

    /// <summary>The job's status if it is only to be read.</summary>
    public JobStatus? Finished => Mode == DeliveryMode.Resume ? null
        : Status.State == JobState.Done ? Status
        : throw JobText.Unfinished(Status, Store.Parsed);

    public Task<TResult> ResultAsync<TResult>(Job<TResult> job) =>
        Finished is null ? Store.RunAsync(job, Status) : Store.ReadCheckedResultAsync(job, Status);

    /// <summary>Has the command of the job's kind print it, and returns the exit code.</summary>
    public async Task<int> RunAsync()
    {
        StoredJob stored = await Store.OpenAsync(Status);
        Job job = await stored.ReadAsync();
        return await KindCommands.Of(job.Kind).DeliverAsync(job, this);
    }
}

/// <summary>The command that starts jobs of one kind, and prints their results wherever they are asked for.</summary>
internal sealed record KindCommand(JobKind Kind, Func<Job, Delivery, Task<int>> DeliverAsync)
{
    /// <summary>As it is typed.</summary>
    public string Name { get; init; } = Kind.Name;

    public static KindCommand For<TJob>(JobKind kind, Func<TJob, Delivery, Task<int>> deliver)
        where TJob : Job => new(kind, (job, delivery) => deliver((TJob)job, delivery));
}
