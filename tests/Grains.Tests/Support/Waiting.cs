using System.Runtime.CompilerServices;
using Downrun.Grains.Storage;
using Downrun.Hosting.Access;
using Downrun.Hosting.Storage;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Tests.Support;

internal static class Waiting
{
    /// <summary>Only a hang reaches it.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(120);

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static Task<JobStatus> EndOfAsync(this JobReader jobs, JobStatus job) => jobs.WatchAsync(job, _ => { }, Token).WaitAsync(Limit);

    public static Task<JobStatus> PauseAsync(this JobClient jobs, JobStatus job) => jobs.ActAsync(job, JobAction.Pause);

    public static Task<JobStatus> ResumeAsync(this JobClient jobs, JobStatus job) => jobs.ActAsync(job, JobAction.Resume);

    public static Task<JobStatus> CancelAsync(this JobClient jobs, JobStatus job) => jobs.ActAsync(job, JobAction.Cancel);

    public static Task<JobStatus> DeleteAsync(this JobClient jobs, JobStatus job, bool force = false) =>
        jobs.ActAsync(job, JobAction.Delete, force);

    public static Task<JobStatus> SubmitAsync(this JobClient jobs, Job job) => jobs.SubmitAsync(JobSubmission.Of(job));

    public static Task<JobStatus> FinishAsync(this JobClient jobs, Job job) => jobs.FinishAsync(JobSubmission.Of(job));

    public static async Task<ProofOutcome> ReadOutcomeAsync(this JobReader jobs, JobStatus job)
    {
        StoredJob stored = jobs.Open(job);
        return await ((ProofJob)await stored.ReadAsync()).ReadResultAsync(stored.Result);
    }

    public static async Task<ProofRequest> ReadProofRequestAsync(this JobReader jobs, JobStatus job) =>
        ((ProofJob)await jobs.Open(job).ReadAsync()).Request;

    public static async Task<Certificate> ReadSavedStepsAsync(this JobReader jobs, JobStatus job, IWorkRunner runner) =>
        await ProofDriver.ReadSavedStepsAsync(await jobs.ReadProofRequestAsync(job), jobs.Open(job).Journal, runner, Token);

    /// <summary>Changes a row behind its job's back.</summary>
    public static Task ForgeAsync(this JobDatabase database, string id, string name, byte[] content) => database.ExecuteAsync(
        "INSERT INTO downrun_rows VALUES (@p0, @p1, 1, @p2) ON CONFLICT (name, job) DO UPDATE SET content = @p2", id, name, content);

    /// <summary>Runs the job, and fails with the job's own error if it does not finish.</summary>
    public static async Task<JobStatus> FinishAsync(this JobClient jobs, JobSubmission submission)
    {
        JobStatus end = await jobs.EndOfAsync(await jobs.SubmitAsync(submission));
        Assert.True(end.State == JobState.Done, $"{end.State}: {end.Stage}");
        return end;
    }

    public static async Task<JobStatus> UntilAsync(this JobReader jobs, JobStatus job, Func<JobStatus, bool> condition)
    {
        JobStatus met = null;
        using var stop = new CancellationTokenSource(Limit);
        await ((Task)jobs.WatchAsync(job, Check, stop.Token)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Assert.True(met is not null, $"The awaited status did not come. The last was {job}");
        return met;

        void Check(JobStatus status)
        {
            job = status;
            if (met is null && condition(status))
            {
                met = status;
                stop.Cancel();
            }
        }
    }

    public static Task UntilAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "") =>
        UntilAsync(() => Task.FromResult(condition()), text);

    public static async Task UntilAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string text = "")
    {
        for (DateTime start = DateTime.UtcNow; !await condition(); await Task.Delay(20))
        {
            Assert.True(DateTime.UtcNow - start < Limit, $"Waited in vain for {text}");
        }
    }

    public static async Task<JobException> FailsAsync(JobProblem problem, Func<Task> action)
    {
        JobException failure = await Assert.ThrowsAsync<JobException>(action);
        Assert.True(failure.Problem == problem, $"{failure.Problem}: {failure.Message}");
        return failure;
    }

    private static Task<JobStatus> ActAsync(this JobClient jobs, JobStatus job, JobAction action, bool force = false) =>
        jobs.ActAsync(job, new JobOrder(action) { Force = force, ActsForAll = true });
}
