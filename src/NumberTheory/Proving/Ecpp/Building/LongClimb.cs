using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>A climb that is too long for one item. Each level has a row, with its splitting so far and at last its root.</summary>
/// <param name="priorityFor">For a piece of a climb that has this many seconds of work left.</param>
internal sealed class LongClimb(
    CmOrder order, JobContext context, TowerLimits limits, Func<double, WorkPriority> priorityFor, CancellationToken cancellation)
{
    /// <summary>A piece is long enough that its thread writes no more than this, on average.</summary>
    private const double SavedBytesPerSecond = 50_000;

    /// <summary>And no longer than this, which keeps a piece within ten minutes on a core that is half as fast as the driver's.</summary>
    private const double LongestPieceSeconds = 240;

    private readonly int _bits = (int)order.N.GetBitLength();
    private readonly CurveCosts _costs = new((int)order.N.GetBitLength());

    /// <summary>Ends the levels below the top one, after which few residues are left.</summary>
    public async Task<TowerClimb> BeginAsync(ClassTower tower)
    {
        BigInteger[] residues =
            tower.IsReduced ? tower.Integers : await RunAsync(new TowerResiduesWork(tower, order), 0).ConfigureAwait(false);
        var climb = new TowerClimb(tower with { Integers = residues }, order.N);
        while (climb is { Polynomial: not null, Above.Length: > 0 })
        {
            await ClimbLevelAsync(climb, tower.Degrees[(climb.Level + 1)..].Sum(_costs.RootSeconds)).ConfigureAwait(false);
        }

        return climb;
    }

    /// <summary>The j, or 0 where the climb failed.</summary>
    public async Task<BigInteger> FinishAsync(TowerClimb climb)
    {
        if (climb.Polynomial is not null)
        {
            await ClimbLevelAsync(climb, 0).ConfigureAwait(false);
        }

        return climb.J ?? 0;
    }

    private async Task ClimbLevelAsync(TowerClimb climb, double secondsAbove)
    {
        BigInteger[] polynomial = climb.Polynomial!;
        if (await FindRootAsync(polynomial, secondsAbove).ConfigureAwait(false) is not BigInteger root)
        {
            climb.Accept(null, null, cancellation);
            return;
        }

        int degree = polynomial.Length - 1, runsInItem = (int)Math.Clamp(limits.Bytes / (degree * (_bits / 8.0)), 1, int.MaxValue / degree);
        IEnumerable<FoldWork> folds = climb.Above.Chunk(runsInItem * degree).Select(runs => new FoldWork(order.N, polynomial, root, runs));
        BigInteger[][] folded = await Task.WhenAll(folds.Select(fold => RunAsync(fold, secondsAbove))).ConfigureAwait(false);
        climb.Accept(root, [.. folded.SelectMany(range => range)], cancellation);
    }

    private async Task<BigInteger?> FindRootAsync(BigInteger[] polynomial, double secondsAbove)
    {
        string key = "level/" + SealedRows.KeyOf(writer => writer.WriteList(polynomial, writer.WriteBig));
        WireReader? saved = await context.Journal.ReadSealedAsync(key, context.ReportWrongResult).ConfigureAwait(false);
        Splitting state = saved is null ? Splitting.Of(polynomial) : Splitting.Read(saved);

        // Other cubics take several Lucas sequences, which are not saved.
        int directDegree = SplitRoots.CubicTries(order.N) == 1 ? 3 : 2;
        while (state.Degree > 1 && !SplitFactors.HasFailed(state))
        {
            double seconds = _costs.RootSeconds(state.Degree);
            if (state.Degree <= directDegree || (seconds <= context.PieceSeconds && state.Squarings == 0))
            {
                if (await RunAsync(new LevelRootWork(order.N, state.Factor), seconds + secondsAbove)
                    .ConfigureAwait(false) is not [var root])
                {
                    return null;
                }

                state = Splitting.Of([-root, 1]);
            }
            else
            {
                var piece = new SplitPieceWork(order.N, state, SquaringsInPiece(state.Degree));
                state = await RunAsync(piece, seconds + secondsAbove).ConfigureAwait(false);
            }

            await context.Journal.WriteSealedAsync(key, state.Write).ConfigureAwait(false);
        }

        return state.Degree == 1 ? Big.Mod(-state.Factor[0], order.N) : null;
    }

    private int SquaringsInPiece(int degree)
    {
        double seconds = Math.Max(context.PieceSeconds, Math.Min(2.0 * degree * _bits / 8 / SavedBytesPerSecond, LongestPieceSeconds));
        return (int)Math.Clamp(seconds / CharacterPower.SecondsPerSquaring(degree, _bits), 1, _bits);
    }

    private Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, double secondsLeft) =>
        context.Runner.RunAsync(item, priorityFor(secondsLeft), cancellation);
}
