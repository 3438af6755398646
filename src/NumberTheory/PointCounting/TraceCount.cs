using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>
/// Finds the trace of one curve over its own field: hands out primes until the plan has enough, saves each
/// residue, and ends with a search that checks the answer. If the check fails, all residues are computed again.
/// </summary>
internal sealed class TraceCount(CurveEquation curve, CountMethod method, JobContext context)
{
    private const int RowVersion = 1;
    private const int MostAttempts = 3;

    private readonly CountPlan _plan = new(curve, method);
    private readonly List<TraceResidue> _residues = [];
    private int _resumed;

    /// <summary>Says of the residues so far that the caller has no use for the curve.</summary>
    public Predicate<IReadOnlyCollection<TraceResidue>>? RulesOut { get; init; }

    /// <summary>Residues that the caller has found already.</summary>
    public TraceResidue[] Known { get; init; } = [];

    /// <summary>How many residues are computed at once; null for as many as keep all cores busy.</summary>
    public int? Window { get; init; }

    public string JournalKey { get; init; } = "residues";

    public CountMethod Method => _plan.Method;

    public TraceResidue[] Residues => [.. _residues.OrderBy(residue => residue.Prime)];

    /// <summary>Null if the residues ruled the curve out.</summary>
    public async Task<BigInteger?> RunAsync(CancellationToken cancellation)
    {
        bool triesSpecial = Method == CountMethod.Sea;
        if (triesSpecial && await RunAsync(new SpecialCurveWork(curve), cancellation).ConfigureAwait(false) is BigInteger special)
        {
            return special;
        }

        _residues.AddRange(Known);
        await ResumeAsync().ConfigureAwait(false);
        for (int attempt = 0; attempt < MostAttempts; attempt++)
        {
            if (!await CollectAsync(cancellation).ConfigureAwait(false))
            {
                return null;
            }

            Report(Method == CountMethod.Naive ? "summing Legendre symbols" : "searching for the trace");
            WholeTraceWork last = Method == CountMethod.Naive ? new LegendreSumWork(curve) : new TraceSearchWork(curve, Residues, attempt);
            if (await RunAsync(last, cancellation).ConfigureAwait(false) is BigInteger trace)
            {
                return trace;
            }

            context.ReportWrongResult("no trace fits the points of the curve, so the count starts again");
            _residues.Clear();
            _resumed = 0;
            await context.Journal.DeleteAsync(JournalKey).ConfigureAwait(false);
        }

        throw new ArithmeticException("The count failed its check on random points each time that it was run.");
    }

    private Task<TResult> RunAsync<TResult>(WorkItem<TResult> work, CancellationToken cancellation) =>
        context.Runner.RunAsync(work, WorkPriority.Urgent, cancellation);

    private async Task<bool> CollectAsync(CancellationToken cancellation)
    {
        IEnumerable<int> planned = RulesOut is null ? _plan.CostliestFirst : _plan.CheapestFirst;
        Queue<int> primes = new(planned.Except(_residues.Select(residue => residue.Prime)));
        List<Task<TraceResidue>> running = [];
        using var surplus = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            while (primes.Count + running.Count > 0 && !_plan.IsEnough(_residues))
            {
                Report("computing the trace modulo small primes");

                // One more than the cores can take keeps them busy while a result travels and is saved.
                int window = Window ?? (context.Runner.Width + 1);
                while (running.Count < window && primes.TryDequeue(out int l))
                {
                    running.Add(RunAsync(_plan.WorkFor(l), surplus.Token));
                }

                await Task.WhenAny(running).ConfigureAwait(false);
                foreach (Task<TraceResidue> finished in running.FindAll(task => task.IsCompleted))
                {
                    running.Remove(finished);
                    _residues.Add(await finished.ConfigureAwait(false));
                }

                if (RulesOut?.Invoke(_residues) == true)
                {
                    return false;
                }

                await context.Journal.WriteAsync(JournalKey, WireWriter.Encode(WriteRow)).ConfigureAwait(false);
            }

            return true;
        }
        finally
        {
            await surplus.CancelAsync().ConfigureAwait(false);
        }
    }

    private void Report(string stage) =>
        context.Report(new JobProgress(stage, _plan.Fraction(_residues), _residues.Count, context.Resumed(_resumed)));

    private void WriteRow(WireWriter writer)
    {
        writer.WriteInt(RowVersion);
        writer.WriteList(_residues, residue => residue.Write(writer));
    }

    private async Task ResumeAsync()
    {
        if (await context.Journal.ReadAsync(JournalKey).ConfigureAwait(false) is not byte[] row)
        {
            return;
        }

        try
        {
            var reader = new WireReader(row);
            TraceResidue[] saved = reader.ReadInt() == RowVersion ? reader.ReadList(() => TraceResidue.Read(reader)) : [];
            _residues.AddRange(saved.ExceptBy(Known.Select(residue => residue.Prime), residue => residue.Prime));
            _resumed = _residues.Count;
        }
        catch (InvalidDataException)
        {
            context.ReportWrongResult("the saved residues are damaged, so the count starts again");
        }
    }
}
