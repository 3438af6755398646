using System.Collections.Concurrent;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting.Seeking;

/// <summary>
/// Seeks the first curve with a wanted order in a series of curves over F_p. Batches are tried side by side but count in order,
/// so the find does not depend on the number of cores.
/// </summary>
/// <param name="key">Of the row that holds how many curves, from the first on, are of no use. It names the series.</param>
internal sealed class CurveSearch(BigInteger p, WantedOrder wanted, CountMethod method, JobContext context, string key)
{
    /// <summary>The counts that run beside that of the find are lost, so they are held to this share of all.</summary>
    private const double SpeculativeShare = 0.25;

    /// <summary>About as many as the residues of one count keep busy.</summary>
    private const int CoresPerCount = 16;

    /// <summary>Most trials end far sooner than one that counts a curve to the end, and their results wait for that one.</summary>
    private const int OpenPerRunningTrial = 16;

    /// <summary>A count takes about this long on one core at 256 bits, and grows as this power of the length.</summary>
    private const double CountSeconds = 0.25, CountExponent = 5.5;

    private static readonly TimeSpan SavePeriod = TimeSpan.FromSeconds(1);

    /// <summary>The residues of the long trials that the saved row has not passed yet, by the place of their first curve.</summary>
    private readonly ConcurrentDictionary<long, JournalSection> _residues = [];

    private long _saved;

    // Only the trials before a find are still needed. Where any order is wanted, the caller refuses about every other one.
    private volatile bool _hasFind;

    /// <summary>Told how many curves are saved as being of no use: first those of earlier runs, and then after each save.</summary>
    public Action<long> ReportSaved { get; init; } = _ => { };

    // One item more than the cores can take keeps them busy while a result travels.
    private int Slots => context.Runner.Width + 1;

    private bool IsCountLong => CountSeconds * Math.Pow(p.GetBitLength() / 256.0, CountExponent) > context.WaitingPieceSeconds;

    private int Trials => (int)Math.Clamp(Math.Ceiling(SpeculativeShare * wanted.CountsPerFind(p)), 1 + (Slots / CoresPerCount), Slots);

    private int MostOpen => _hasFind ? 1 : wanted == WantedOrder.Any ? Trials : OpenPerRunningTrial * Trials;

    /// <summary>What <paramref name="take"/> makes of the first find that it does not refuse with null; null if the series ends.</summary>
    public async Task<T?> FindAsync<T>(IEnumerable<CurveEquation> series, Func<CountedCurve, Task<T?>> take, CancellationToken cancellation)
        where T : class
    {
        WireReader? row = await context.Journal.ReadSealedAsync(key, context.ReportWrongResult).ConfigureAwait(false);
        long dropped = _saved = row?.ReadLong() ?? 0;
        (long first, long savedAt, int batchSize) = (dropped, context.Clock.GetTimestamp(), wanted.CurvesPerSurvivor());
        ReportSaved(_saved);
        IAsyncEnumerable<List<(int Size, CountedCurve? Find)>> results = OrderedWork.RunAsync(
            series.Skip(checked((int)first)).Chunk(batchSize).Index(),
            (batch, stop) => TryAsync(first + ((long)batch.Index * batchSize), batch.Item, stop),
            () => MostOpen,
            cancellation,
            mayStart: (_, running) => running.Count < Trials);
        await foreach (List<(int Size, CountedCurve? Find)> ready in results.ConfigureAwait(false))
        {
            foreach ((int size, CountedCurve? find) in ready)
            {
                if (find is not null && await take(find).ConfigureAwait(false) is T taken)
                {
                    return taken;
                }

                dropped += size;
            }

            if (context.Clock.GetElapsedTime(savedAt) >= SavePeriod)
            {
                await context.Journal.WriteSealedAsync(key, writer => writer.WriteLong(dropped)).ConfigureAwait(false);
                (_saved, savedAt) = (dropped, context.Clock.GetTimestamp());
                ReportSaved(_saved);
                await DiscardResiduesAsync(below: _saved).ConfigureAwait(false);
            }
        }

        return null;
    }

    /// <summary>Deletes the rows, if there are any.</summary>
    public Task ForgetAsync() =>
        Task.WhenAll(DiscardResiduesAsync(below: long.MaxValue), _saved > 0 ? context.Journal.DeleteAsync(key) : Task.CompletedTask);

    private async Task DiscardResiduesAsync(long below)
    {
        foreach ((long place, JournalSection section) in _residues.Where(trial => trial.Key < below))
        {
            await section.DiscardAsync().ConfigureAwait(false);
            _residues.TryRemove(place, out _);
        }
    }

    /// <summary>A long trial is driven from here, where its residues can be saved. Its sieve and residues still go to any silo.</summary>
    private async Task<CountedCurve?> TryLongAsync(long place, CurveTrial trial, CancellationToken cancellation)
    {
        const string DroppedKey = "dropped";
        JournalSection rows = _residues[place] = new JournalSection(context.Journal, $"{key}/{place}/");
        bool wasDropped = await rows.ReadAsync(DroppedKey).ConfigureAwait(false) is not null;
        CountedCurve? find = wasDropped ? null : await trial.ExecuteAsync(context.Runner, rows, cancellation).ConfigureAwait(false);
        if (find is null && !wasDropped)
        {
            await rows.WriteAsync(DroppedKey, [1]).ConfigureAwait(false);
        }

        return find;
    }

    private async Task<(int Size, CountedCurve? Find)> TryAsync(long place, CurveEquation[] curves, CancellationToken cancellation)
    {
        var trial = new CurveTrial(new CurveBatch(curves, wanted, method, Window: Math.Max(1, Slots / Trials)));
        Task<CountedCurve?> trying =
            IsCountLong ? TryLongAsync(place, trial, cancellation) : context.Runner.RunAsync(trial, WorkPriority.Urgent, cancellation);
        CountedCurve? find = await trying.ConfigureAwait(false);
        if (find is not null && wanted != WantedOrder.Any)
        {
            _hasFind = true;
        }

        return (curves.Length, find);
    }
}
