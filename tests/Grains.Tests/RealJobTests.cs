using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using Downrun.Grains.Tests.Support;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Grains.Tests;

/// <summary>The real proofs and counts on two silos, where every item that leaves its silo goes through its encoding.</summary>
public sealed class RealJobTests : IAsyncLifetime
{
    private TestSilos _silos;

    public async ValueTask InitializeAsync() => _silos = await TestSilos.StartAsync(2);

    public ValueTask DisposeAsync() => _silos.DisposeAsync();

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task The_trace_grains_of_one_count_run_on_both_silos()
    {
        var spans = new ConcurrentQueue<Activity>();
        using ActivityListener listener = Spans.Listen(spans.Enqueue);
        var request = new CountRequest(new CurveEquation((BigInteger.One << 89) - 1, 3, 11)) { Method = CountMethod.Schoof };
        var count = new CountJob(request);
        JobStatus job = await _silos.Jobs.FinishAsync(count);

        // The order is PARI's ellcard.
        BigInteger order = BigInteger.Parse("618970019642696963325718936", CultureInfo.InvariantCulture);
        Assert.Equal(order, (await count.ReadResultAsync(_silos.Jobs.Open(job, Token).Result)).Order);
        Activity[] residues = [.. spans.Where(span => span.OperationName == "trace-residue")];
        Assert.All(residues, span => Assert.Equal(nameof(WorkRole.Trace), span.GetTagItem("downrun.role")));
        Assert.All(residues, span => Assert.Equal(ActivityStatusCode.Ok, span.Status));
        Assert.All(residues, span => Assert.InRange((double)span.GetTagItem("downrun.wait_seconds"), 0, Limit.TotalSeconds));
        Assert.Contains(residues, span => span.GetTagItem("downrun.l") is 7 && span.GetTagItem("downrun.attempt") is 1);
        Assert.Equal(2, residues.Select(span => span.GetTagItem("downrun.silo")).Distinct().Count());
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task A_count_past_its_limits_fails_with_the_cause()
    {
        JobStatus job = await _silos.Jobs.SubmitAsync(JobSubmission.Of(new CountJob(new CountRequest(new CurveEquation(91, 1, 1)))), Token);
        job = await _silos.Jobs.EndOfAsync(job);
        Assert.Equal((JobState.Failed, "p is composite"), (job.State, job.Stage));
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task Goldwasser_Kilian_fans_out_twice_on_silos_of_one_thread()
    {
        ConcurrentQueue<string> calls = NoteRemoteCalls();
        var spans = new ConcurrentQueue<Activity>();
        using ActivityListener listener = Spans.Listen(spans.Enqueue);
        BigInteger prime = (BigInteger.One << 89) - 1;
        await ProveAsync(new ProofRequest(prime) { Method = ProofMethod.GoldwasserKilian, Counter = CurveCounter.Schoof });

        // Where most curves are dropped, several batches are tried at once.
        var halving = new ProofRequest((BigInteger.One << 66) - 5) { Method = ProofMethod.GoldwasserKilian, Cofactor = CofactorRule.Two };
        await ProveAsync(halving);
        Assert.Contains(nameof(ICurveSearchGrain.TryCurvesAsync), calls);
        Assert.Contains(nameof(ITraceGrain.FindResidueAsync), calls);

        // Some curve had its residues found on both silos.
        var curves = spans.Where(span => span.OperationName == "trace-residue").GroupBy(span => span.ParentSpanId);
        Assert.Contains(curves, residues => residues.DistinctBy(span => span.GetTagItem("downrun.silo")).Count() == 2);
        Assert.DoesNotContain(_silos.Log, line => line.Contains("handed out again", StringComparison.Ordinal));
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task The_curves_of_a_generated_one_are_shared_among_the_silos()
    {
        ConcurrentQueue<string> calls = NoteRemoteCalls();
        var curve = CurveJob.Of((BigInteger.One << 127) - 1, -3, isTwistSecure: false, seed: null, format: null);
        JobStatus job = await _silos.Jobs.FinishAsync(curve);

        // PARI finds no prime order for a smaller b.
        Assert.Equal(192, (await curve.ReadResultAsync(_silos.Jobs.Open(job, Token).Result)).B);
        Assert.Contains(nameof(ICurveSearchGrain.TryCurvesAsync), calls);
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task A_worker_with_bad_memory_costs_retries_and_never_a_wrong_certificate()
    {
        int flips = 0;
        _silos.OnRemoteOrder = async call =>
        {
            await call.Invoke();
            bool isNoticed = _silos.Log.Any(line => line.Contains("wrong", StringComparison.Ordinal));
            if (!isNoticed && call.Result is WorkReply<byte[]> { Result.Length: > 40 } reply)
            {
                Interlocked.Increment(ref flips);
                reply.Result[reply.Result.Length / 2] ^= 0x10;
                reply.Result[^10] ^= 0x10;
            }
        };
        await ProveAsync(new ProofRequest(BigInteger.Pow(10, 409) + 387) { Method = ProofMethod.Ecpp });
        Assert.True(flips > 0, "Nothing was computed on the other silo.");
        Assert.Contains(_silos.Log, line => line.Contains("wrong", StringComparison.Ordinal));
    }

    private ConcurrentQueue<string> NoteRemoteCalls()
    {
        var calls = new ConcurrentQueue<string>();
        _silos.OnRemoteOrder = call =>
        {
            calls.Enqueue(call.MethodName);
            return call.Invoke();
        };
        return calls;
    }

    private async Task ProveAsync(ProofRequest request)
    {
        JobStatus job = await _silos.Jobs.FinishAsync(JobSubmission.Of(new ProofJob(request)));
        Certificate certificate = Assert.IsType<ProofOutcome.Prime>(await _silos.Jobs.ReadOutcomeAsync(job)).Certificate;
        using var runner = new LocalRunner();
        Assert.Equal((request.Number, job.Steps), (certificate.Number, certificate.Steps.Count));
        Assert.True((await Verifier.VerifyAsync(certificate, runner, Token)).IsValid);
    }
}
