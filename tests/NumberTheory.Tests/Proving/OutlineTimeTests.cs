using System.Collections.Concurrent;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

/// <summary>An outline saves the search for its own steps, and no more.</summary>
public sealed class OutlineTimeTests
{
    private static readonly ProofRequest Plain = new(NumberExpression.Parse("10^9999+33603")) { Method = ProofMethod.Ecpp };

    [Fact]
    public void The_estimate_leaves_out_the_descent_that_an_outline_holds()
    {
        double ShareLeft(int steps) => SecondsOf(Plain with { Outline = StepsOf50Bits(steps) }) / SecondsOf(Plain);
        Assert.InRange(ShareLeft(1), 0.98, 1);
        Assert.InRange(ShareLeft(100), 0.5, 0.8);
        Assert.InRange(ShareLeft(700), 0.05, 0.35);
    }

    [Fact]
    public async Task The_time_left_while_an_outline_is_followed_is_that_of_the_whole_proof()
    {
        ProofRequest request = Plain with { Outline = StepsOf50Bits(2) };
        ConcurrentQueue<JobProgress> reports = [];
        using var runner = new LocalRunner(2);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(TestContext.Current.CancellationToken);
        var context = new JobContext(runner, new MemoryJournal())
        {
            Report = progress =>
            {
                reports.Enqueue(progress);
                (progress.Stage == "following the outline" ? stop : null)?.Cancel();
            },
        };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => ProofDriver.RunAsync(request, context, stop.Token));

        // Another test may measure the kernels meanwhile, which moves the estimate.
        Assert.InRange(reports.Last().SecondsLeft ?? 0, SecondsOf(request) / 4, SecondsOf(request) * 4);
    }

    private static OutlineStep[] StepsOf50Bits(int count) => [.. Enumerable.Repeat(new OutlineStep(-7, 1L << 49, 0), count)];

    private static double SecondsOf(ProofRequest request) => ProofForecast.Of(request, new Capacity(2)).Seconds;
}
