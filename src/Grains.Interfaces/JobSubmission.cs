using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains;

/// <summary>A job as it is handed to a silo.</summary>
/// <param name="Kind">Which request it is.</param>
/// <param name="Id">The request's id, which the silo checks.</param>
/// <param name="Request">The encoded request.</param>
/// <param name="Label">What the user typed.</param>
[GenerateSerializer, Immutable]
internal sealed record JobSubmission(string Kind, string Id, byte[] Request, string Label)
{
    /// <summary>Of a request and its initial rows together. Orleans refuses messages of 100 MB.</summary>
    public const int MostBytes = 64 << 20;

    /// <summary>
    /// Journal rows of a run that began elsewhere. They count only when the job is new, and only in the console's own silo.
    /// </summary>
    [Id(0)]
    public JournalRow[] InitialRows { get; init; } = [];

    /// <summary>How long that run took.</summary>
    [Id(1)]
    public TimeSpan InitialElapsed { get; init; }

    /// <summary>The name of the token that it came with; null from a console at a gateway.</summary>
    [Id(2)]
    public string? Submitter { get; init; }

    [Id(3)]
    public TimeSpan InitialCoreTime { get; init; }

    /// <summary>Null leaves a job's own, or gives a new one the normal.</summary>
    [Id(4)]
    public JobPriority? Priority { get; init; }

    /// <summary>The parts of the whole request, if <see cref="Request"/> is its short form. The client sends them ahead.</summary>
    [field: NonSerialized]
    public IEnumerable<byte[]>? Upload { get; init; }

    public long Bytes => Request.Length + InitialRows.Sum(row => (long)row.Content.Length);

    /// <param name="mostBytes">Above this size the request is uploaded ahead.</param>
    public static JobSubmission Of(Job job, int mostBytes = MostBytes)
    {
        Job? abridged = job.Encode().Sum(part => (long)part.Length) > mostBytes ? job.Abridged : null;
        using var request = new MemoryStream();
        foreach (byte[] part in (abridged ?? job).Encode())
        {
            request.Write(part);
        }

        return new(job.Kind.Name, job.Id, request.ToArray(), job.Label) { Upload = abridged is null ? null : job.Encode() };
    }

    /// <summary>Fails with <see cref="JobProblem.Refused"/>.</summary>
    public static Job ReadJob(string kind, byte[] request)
    {
        JobKind known = JobKinds.Find(kind)
            ?? throw JobException.Refused($"The kinds of job are {string.Join(", ", JobKinds.All.Select(each => each.Name))}.");
        try
        {
            return known.Read(new WireReader(request));
        }
        catch (Exception failure) when (failure is InvalidDataException or FormatException)
        {
            throw JobException.Refused(failure is FormatException ? failure.Message : $"The request cannot be read. {failure.Message}");
        }
    }

    public static JobException Mismatch() => JobException.Refused("The request does not match its id.");

    public void CheckSize()
    {
        if (Bytes > MostBytes)
        {
            throw JobException.Refused($"The request is larger than the limit of {MostBytes >> 20} MB.");
        }
    }

    /// <summary>A head start that does not fit is given up, since it took only seconds.</summary>
    public JobSubmission WithHeadStart(MemoryJournal journal, TimeSpan elapsed, TimeSpan coreTime)
    {
        JournalRow[] rows = Array.ConvertAll(journal.Snapshot(), row => new JournalRow(row.Key, row.Value));
        JobSubmission started = this with { InitialRows = rows, InitialElapsed = elapsed, InitialCoreTime = coreTime };
        return started.Bytes <= MostBytes ? started : this;
    }
}

[GenerateSerializer, Immutable]
internal sealed record JournalRow(string Key, byte[] Content);
