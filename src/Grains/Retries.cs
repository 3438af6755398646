using Polly;
using Polly.Retry;

namespace Downrun.Grains;

/// <summary>The one policy for failures that may pass.</summary>
/// <param name="MayPass">Whether a failure is worth another try.</param>
/// <param name="Patience">After this the last failure is thrown.</param>
internal sealed record Retries(Func<Exception, bool> MayPass, TimeSpan Patience)
{
    /// <summary>A try counts for no more than this. The process may have stood still in it, as it does when a laptop sleeps.</summary>
    private static readonly TimeSpan LongestTry = TimeSpan.FromSeconds(30);

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>On average. It is drawn, so that silos which wait for one thing do not all come at once.</summary>
    public TimeSpan Pause { get; init; } = TimeSpan.FromMilliseconds(500);

    /// <summary>Told of each failure that is waited out.</summary>
    public Action<Exception> OnRetry { get; init; } = _ => { };

    public async Task<T> RunAsync<T>(Func<Task<T>> attempt, CancellationToken cancellation)
    {
        (long tryStart, TimeSpan waited) = (Clock.GetTimestamp(), TimeSpan.Zero);
        var options = new RetryStrategyOptions
        {
            MaxRetryAttempts = int.MaxValue,
            Delay = Pause,
            UseJitter = true,
            ShouldHandle = tried => new(tried.Outcome.Exception is { } failure
                && !cancellation.IsCancellationRequested && MayPass(failure) && HasPatienceLeft()),
            OnRetry = tried =>
            {
                OnRetry(tried.Outcome.Exception!);
                return default;
            },
        };

        // Building a pipeline takes longer than most calls, so only a call that has failed gets one.
        Task<T> first = attempt();
        await ((Task)first).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Queue<Task<T>> made = new([first]);
        return first.IsCompletedSuccessfully || cancellation.IsCancellationRequested
            ? await first.ConfigureAwait(false)
            : await new ResiliencePipelineBuilder().AddRetry(options).Build()
                .ExecuteAsync(_ => new ValueTask<T>(made.TryDequeue(out Task<T>? failed) ? failed : attempt()), cancellation)
                .ConfigureAwait(false);

        bool HasPatienceLeft()
        {
            TimeSpan took = Clock.GetElapsedTime(tryStart);
            (tryStart, waited) = (Clock.GetTimestamp(), waited + (took < LongestTry ? took : LongestTry));
            return waited < Patience;
        }
    }
}
