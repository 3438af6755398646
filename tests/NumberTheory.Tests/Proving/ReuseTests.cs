using System.Collections.Concurrent;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

/// <summary>What has been found or checked once is not found or checked again.</summary>
public sealed class ReuseTests : IDisposable, IWorkRunner
{
    private static readonly ProofRequest Request = new(NumberExpression.Parse("(10^317-1)/9")) { Method = ProofMethod.Ecpp };

    private readonly LocalRunner _threads = new(2);
    private readonly ConcurrentQueue<WorkItem> _items = [];
    private readonly List<OtherJob> _store = [];

    int IWorkRunner.Width => _threads.Width;

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _threads.Dispose();

    Task<TResult> IWorkRunner.RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
    {
        _items.Enqueue(item);
        return _threads.RunAsync(item, priority, cancellation);
    }

    [Fact]
    public async Task A_restart_checks_only_the_step_whose_row_has_changed()
    {
        var journal = new MemoryJournal();
        Certificate certificate = (await ProveAsync(Request, journal)).Certificate;
        await ProveAsync(Request, journal);
        Assert.Empty(_items);

        var third = (EllipticStep)certificate.Steps[2];
        var node = new ProofNode(third.N, null);
        node.Set(null, third with { Y = third.N - third.Y });
        await new ProofRows(journal, Assert.Fail).SaveAsync(node);
        await ProveAsync(Request, journal);
        Assert.Equal([third.N], _items.Cast<StepCheckWork>().SelectMany(work => work.Steps).Select(step => step.N));
    }

    [Fact]
    public async Task Another_format_or_method_takes_the_whole_proof_and_a_seed_takes_nothing()
    {
        int steps = (await ProveAsync(Request)).Certificate.Steps.Count;
        Assert.Equal(steps, (await ProveAsync(Request with { Method = ProofMethod.Auto, Format = CertificateFormat.Primo })).ResumedSteps);
        Assert.Empty(_items);
        Assert.Equal(0, (await ProveAsync(Request with { Seed = 1 })).ResumedSteps);
    }

    [Fact]
    public async Task A_job_that_is_behind_takes_up_the_chain_of_one_that_is_ahead()
    {
        MemoryJournal behind = await CutAsync(Request with { Seed = 1, KnownSteps = [await OtherFirstStepAsync()] }, steps: 2);
        _store.Clear();
        ProofOutcome.Prime ahead = await ProveAsync(Request);
        ProofOutcome.Prime finished = await ProveAsync(Request, behind);
        Assert.Equal(ahead.Certificate.Steps, finished.Certificate.Steps);
        Assert.Empty(_items);

        _store.Clear();
        Assert.Equal(ahead.Certificate.Steps, (await ProveAsync(Request, behind)).Certificate.Steps);
        Assert.Empty(_items);
    }

    [Fact]
    public async Task A_method_takes_only_its_own_kind_of_steps_and_a_shortcut_beats_a_few_curves()
    {
        var mersenne = new ProofRequest((BigInteger.One << 521) - 1);
        await CutAsync(mersenne with { Method = ProofMethod.Ecpp }, steps: 2);
        Assert.IsType<LucasLehmerStep>(Assert.Single((await ProveAsync(mersenne)).Certificate.Steps));
        ProofOutcome.Prime byCurves = await ProveAsync(mersenne with { Method = ProofMethod.Ecpp });
        Assert.Equal(2, byCurves.ResumedSteps);
        Assert.All(byCurves.Certificate.Steps, step => Assert.IsType<EllipticStep>(step));

        var small = new ProofRequest(NumberExpression.Parse("10^30+57")) { Method = ProofMethod.Ecpp };
        await ProveAsync(small);
        Assert.Equal(0, (await ProveAsync(small with { Method = ProofMethod.GoldwasserKilian })).ResumedSteps);
    }

    [Theory]
    [InlineData("(10^317-1)/9", ProofMethod.Ecpp)]
    [InlineData("2*(10^99+44239)+1", ProofMethod.Auto)]
    internal async Task An_outline_gives_the_same_chain_without_a_search(string number, ProofMethod method)
    {
        var request = new ProofRequest(NumberExpression.Parse(number)) { Method = method };
        var journal = new MemoryJournal();
        Certificate first = (await ProveAsync(request, journal)).Certificate;
        string text = OutlineFile.Write(number, await ProofDriver.ReadOutlineAsync(request, journal, Cancellation));
        Descent read = OutlineFile.Read(new StringReader(text));
        Assert.Equal(method == ProofMethod.Auto, read.Outline[0].Discriminant == 0);
        Assert.InRange(read.Outline.Count, first.Steps.Count - 1, first.Steps.Count);

        _store.Clear();
        ProofOutcome.Prime again = await ProveAsync(new ProofRequest(read.Number.Value) { Outline = read.Outline });
        Assert.Equal(first.Steps.Select(step => step.N), again.Certificate.Steps.Select(step => step.N));
        Assert.Equal(read.Outline.Count, again.ResumedSteps);
        Assert.Empty(_items.OfType<PrimeTestWork>());
    }

    [Theory]
    [InlineData("-3 34906879408 919226\n-184920 1720672162 524186", 4, "trace")]
    [InlineData("-3 34906879408 919226\n\n-184920 1720672163 524185", 5, "divide")]
    [InlineData("-3 17453439704 919226", 3, "composite")]
    [InlineData("-3 17453439704 919226\n-184920 1720672162 524185", 3, "composite")]
    [InlineData("-163 34906879408 919226", 3, "no curve")]
    [InlineData("0 7 2", 3, "divide")]
    public async Task A_line_that_does_not_fit_is_named(string lines, int line, string cause)
    {
        Descent read = OutlineFile.Read(new StringReader($"downrun-outline 1\n10^199+153\n{lines}"));
        var request = new ProofRequest(read.Number.Value) { Outline = read.Outline };
        var outcome = (ProofOutcome.Undecided)await ProofDriver.RunAsync(request, new JobContext(this, new MemoryJournal()), Cancellation);
        Assert.Equal(line, outcome.BadLine);
        Assert.Contains(cause, outcome.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Once_it_has_a_plan_a_long_proof_tells_of_the_whole()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        ConcurrentQueue<JobProgress> reports = [];
        var context = new JobContext(this, new MemoryJournal()) { Report = Note };
        var request = new ProofRequest(NumberExpression.Parse("10^19999+110949")) { Method = ProofMethod.Ecpp };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => ProofDriver.RunAsync(request, context, stop.Token));
        JobProgress[] planned = [.. reports.SkipWhile(report => report.SecondsLeft is null)];
        Assert.NotEmpty(planned);
        Assert.All(planned, report => Assert.Equal((0, true), (report.Fraction, report.SecondsLeft > 86_400)));

        void Note(JobProgress progress)
        {
            reports.Enqueue(progress);
            if (reports.Count(report => report.Stage.StartsWith("Baillie", StringComparison.Ordinal)) > 1)
            {
                stop.Cancel();
            }
        }
    }

    private async Task<ProofStep> OtherFirstStepAsync()
    {
        var journal = new MemoryJournal();
        var root = new ProofNode(Request.Number, null);
        root.Avoided.Add((await ProveAsync(Request with { Seed = 1 })).Certificate.Steps[1].N);
        await new ProofRows(journal, Assert.Fail).SaveAsync(root);
        return (await ProveAsync(Request with { Seed = 1 }, journal)).Certificate.Steps[0];
    }

    /// <summary>Stores a job that has only its first steps.</summary>
    private async Task<MemoryJournal> CutAsync(ProofRequest request, int steps)
    {
        var journal = new MemoryJournal();
        await journal.DeleteAsync(ProofRows.StepKey((await ProveAsync(request, journal)).Certificate.Steps[steps].N));
        return journal;
    }

    private async Task<ProofOutcome.Prime> ProveAsync(ProofRequest request, MemoryJournal journal = null)
    {
        _items.Clear();
        OtherJob[] others = [.. _store.Where(job => job.Journal != journal)];
        var context = new JobContext(
            this, journal ?? new MemoryJournal())
        { ReportWrongResult = Assert.Fail, FindOthers = _ => Task.FromResult(others) };
        _store.Add(new OtherJob(WireWriter.Encode(request.Write), context.Journal));
        return Assert.IsType<ProofOutcome.Prime>(await ProofDriver.RunAsync(request, context, Cancellation));
    }
}
