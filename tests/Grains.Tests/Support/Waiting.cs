using System.Runtime.CompilerServices;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Vetting;

namespace Downrun.Grains.Tests.Support;

internal static class Waiting
{
    /// <summary>Only a hang reaches it.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(120);

    public static CancellationToken Token => TestContext.Current.CancellationToken;

    public static Task<JobStatus> EndOfAsync(this JobReader jobs, JobStatus job) => jobs.WatchAsync(job, _ => { }, Token).WaitAsync(Limit);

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
}
