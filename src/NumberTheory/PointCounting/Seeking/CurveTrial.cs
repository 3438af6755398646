using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting.Search;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting.Seeking;

/// <summary>
/// Finds the first curve of a batch that has a wanted order, or null. Each is dropped at the first residue that rules it out.
/// A prime l does that to about one curve in l, and costs more than a smaller one, so the primes go from the smallest up.
/// </summary>
[WorkKind("curve-trial")]
internal sealed class CurveTrial(CurveBatch batch) : FanOutItem<CountedCurve?>
{
    /// <summary>About as many as Schoof's last and costliest prime would tell apart. Only a few of them give a wanted order.</summary>
    private const int MostListedTraces = 128;

    public CurveTrial(WireReader reader)
        : this(CurveBatch.Read(reader))
    {
    }

    public CurveBatch Batch => batch;

    public override WorkRole Role => WorkRole.CurveSearch;

    public override Task<CountedCurve?> ExecuteAsync(IWorkRunner runner, CancellationToken cancellation) =>
        ExecuteAsync(runner, new MemoryJournal(), cancellation);

    /// <param name="journal">Keeps each curve's residues.</param>
    public async Task<CountedCurve?> ExecuteAsync(IWorkRunner runner, IJournal journal, CancellationToken cancellation)
    {
        bool mayDrop = batch.Wanted != WantedOrder.Any;
        Survivor[] survivors = mayDrop
            ? await runner.RunAsync(new CurveSieveWork(batch), WorkPriority.Urgent, cancellation).ConfigureAwait(false)
            : [.. batch.Curves.Select((_, index) => new Survivor(index, []))];
        foreach (Survivor survivor in survivors)
        {
            CurveEquation curve = batch.Curves[survivor.Index];
            var count = new TraceCount(curve, batch.Method, new JobContext(runner, journal))
            {
                JournalKey = $"{survivor.Index}",
                Known = survivor.Residues,
                Window = batch.Window,
                RulesOut = mayDrop ? residues => RulesOut(curve, residues, cancellation) : null,
            };
            BigInteger? counted = await count.RunAsync(cancellation).ConfigureAwait(false);
            if (counted is BigInteger trace && batch.Wanted.IsMet(curve.P, trace, cancellation))
            {
                return new CountedCurve(curve, trace);
            }
        }

        return null;
    }

    public override void Write(WireWriter writer) => batch.Write(writer);

    public override void WriteResult(WireWriter writer, CountedCurve? result) =>
        writer.WriteList<CountedCurve>(result is null ? [] : [result], curve => curve.Write(writer));

    public override CountedCurve? ReadResult(WireReader reader) => reader.ReadList(() => CountedCurve.Read(reader)).FirstOrDefault();

    private bool RulesOut(CurveEquation curve, IReadOnlyCollection<TraceResidue> residues, CancellationToken cancellation)
    {
        if (residues.Any(residue => batch.Wanted.IsRuledOut(curve.P, residue)))
        {
            return true;
        }

        var space = new SearchSpace(curve.P, residues);
        if (space.Length > MostListedTraces || curve.P <= CountPlan.LargestTinyField)
        {
            return false;
        }

        IEnumerable<BigInteger> wanted = Enumerable.Range(0, (int)space.Length)
            .Select(index => space.First + (index * space.Step))
            .Where(trace => batch.Wanted.IsMet(curve.P, trace, cancellation));
        return TraceSearch.Select(curve.ToCurve(), wanted, new SeededRandom(0), cancellation) is null;
    }
}
