using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// The self-initialising quadratic sieve with one large prime (Pomerance 1985; Contini 1997). Its time depends only on the number's
/// length. That must be feasible for a <see cref="SievePlan"/>, and the number odd and no perfect power.
/// The relations are saved as they come, in rows that the caller discards.
/// </summary>
internal sealed class QuadraticSieve(BigInteger n, JobContext context)
{
    /// <summary>With this many more relations than primes, all squares fail once in millions of times.</summary>
    private const int SpareRelations = 24;

    /// <summary>Only a prime's power fails this often, or a worker that errs.</summary>
    private const int MostSolvings = 3;

    /// <summary>Each core gets about this many items, so that little is sieved past the end.</summary>
    private const int ItemsPerCore = 16;

    /// <summary>The time grows about as this power of the relations.</summary>
    private const double TimeExponent = 0.75;

    private readonly SievePlan _plan = new((int)n.GetBitLength());
    private readonly string _name = SealedRows.KeyOf(writer => writer.WriteBig(n));
    private readonly HashSet<BigInteger> _roots = [];
    private readonly Dictionary<int, Relation> _partial = [];
    private readonly List<Relation> _whole = [];
    private int _rows;
    private int _nextFamily;

    /// <summary>Told how many relations are saved, and how many are needed.</summary>
    public Action<int, int> Report { get; init; } = (_, _) => { };

    private string NextKey => FormattableString.Invariant($"sieve/{_name}/{_rows}");

    /// <summary>Of the time. Relations come ever faster, since more cofactors have a partner waiting.</summary>
    public static double ShareDone(int saved, int needed) => Math.Pow((double)saved / needed, TimeExponent);

    /// <summary>A proper divisor, or 0.</summary>
    public async Task<BigInteger> RunAsync(CancellationToken cancellation)
    {
        for (; await context.Journal.ReadSealedAsync(NextKey, context.ReportWrongResult).ConfigureAwait(false) is WireReader row; _rows++)
        {
            _nextFamily = row.ReadInt();
            Array.ForEach(row.ReadList(() => Relation.Read(row)), Add);
        }

        for (int solving = 1; solving <= MostSolvings; solving++)
        {
            await CollectAsync(_plan.Primes + (solving * SpareRelations), cancellation).ConfigureAwait(false);
            BigInteger found =
                await context.Runner.RunAsync(new SquaresWork(n, [.. _whole]), WorkPriority.Urgent, cancellation).ConfigureAwait(false);
            if (DivisorWork.ProperDivisor(found, n) is BigInteger divisor)
            {
                return divisor;
            }
        }

        return 0;
    }

    private async Task CollectAsync(int wanted, CancellationToken cancellation)
    {
        Report(Math.Min(_whole.Count, wanted), wanted);
        if (_whole.Count >= wanted)
        {
            return;
        }

        double share = Math.Min(1.0 / ItemsPerCore / context.Runner.Width, context.ShortPieceSeconds / _plan.Seconds);
        int families = (int)Math.Ceiling(share * _plan.Families);
        long lastSave = context.Clock.GetTimestamp();
        List<Relation> unsaved = [];
        IAsyncEnumerable<List<Relation[]>> results = OrderedWork.RunAsync(
            Enumerable.InfiniteSequence(_nextFamily, families),
            (first, stop) => context.Runner.RunAsync(new RelationWork(n, first, families), WorkPriority.Urgent, stop),
            () => Math.Min((2 * context.Runner.Width) - 1, _plan.Families),
            cancellation);
        await foreach (List<Relation[]> ready in results.ConfigureAwait(false))
        {
            _nextFamily += ready.Count * families;
            ready.ForEach(relations => Array.ForEach(relations, Add));
            ready.ForEach(unsaved.AddRange);
            if (context.Clock.GetElapsedTime(lastSave).TotalSeconds >= context.ShortPieceSeconds)
            {
                await SaveAsync(unsaved).ConfigureAwait(false);
                (unsaved, lastSave) = ([], context.Clock.GetTimestamp());
                Report(Math.Min(_whole.Count, wanted), wanted);
            }

            if (_whole.Count >= wanted)
            {
                return;
            }
        }
    }

    private async Task SaveAsync(List<Relation> relations)
    {
        await context.Journal.WriteSealedAsync(NextKey, writer =>
        {
            writer.WriteInt(_nextFamily);
            writer.WriteList(relations, relation => relation.Write(writer));
        }).ConfigureAwait(false);
        _rows++;
    }

    /// <summary>Two families can find one relation, whose square would split nothing.</summary>
    private void Add(Relation relation)
    {
        if (!_roots.Add(relation.Root) || (relation.Cofactor > 1 && _partial.TryAdd(relation.Cofactor, relation)))
        {
            return;
        }

        Relation whole = relation.Cofactor > 1 ? relation.Times(_partial[relation.Cofactor]) : relation;
        if (whole.HoldsModulo(n))
        {
            _whole.Add(whole);
        }
        else
        {
            context.ReportWrongResult("A worker's relation does not hold; it is left out.");
            _partial.Remove(relation.Cofactor);
        }
    }
}
