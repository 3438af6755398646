using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Arithmetic.Powers;

/// <summary>
/// Climbs a ladder in stretches, and keeps a stretch only if no rounding was in doubt and, for a power, its <see cref="BlockCheck"/> holds.
/// Otherwise it does the stretch again with a longer transform. Lucas sequences have no such check.
/// </summary>
internal sealed class QuickClimb(Ladder ladder, CancellationToken cancellation)
{
    /// <summary>The most that a fault costs: three minutes at a million digits. The check adds under a hundredth to it.</summary>
    private const int LongestStretch = 1 << 16;

    /// <summary>The check of a shorter stretch would repeat its very products, so it is climbed exactly.</summary>
    private const int ShortestCheckedStretch = 16;

    /// <summary>Enough to reach the exact ring, and to try that a few times.</summary>
    private const int MostFaultsInARow = 8;

    private readonly BitReader _index = new(ladder.Index);
    private LaneRing? _ring;
    private Climber? _climber;
    private LaneValue _product;

    /// <summary>How many stretches were done again.</summary>
    public int Faults { get; private set; }

    /// <exception cref="ArithmeticException">Even exact arithmetic keeps failing the check.</exception>
    public Rung Run(Rung from, int bits, RingMaker maker)
    {
        SafePoint.Reach(cancellation);
        RingKind kind = ladder.ChooseRing(maker, from, bits);
        if (kind == RingKind.LibraryPower)
        {
            return new Rung(0, Big.ModPow(ladder.Seed, ladder.Index, ladder.Modulus), 0);
        }

        return Run(from, bits, faults =>
        {
            maker = faults == 0 ? maker : QuickRings.WiderThan(maker);
            return maker.Create(faults == 0 ? kind : ladder.ChooseRing(maker, from, bits), [ladder.Modulus], Climber.WeightOf(ladder));
        });
    }

    /// <param name="ringAfter">Makes the ring to go on with after this many faults.</param>
    public Rung Run(Rung from, int bits, Func<int, LaneRing> ringAfter)
    {
        try
        {
            return ladder.InStretches(from, bits, (rung, most) => Climb(rung, Math.Min(most, LongestStretch), ringAfter));
        }
        finally
        {
            DropRing();
        }
    }

    private Rung Climb(Rung from, int bits, Func<int, LaneRing> ringAfter)
    {
        for (int faults = 0; faults < MostFaultsInARow; faults++, Faults++)
        {
            if (_ring is null || _climber is null)
            {
                _ring = ringAfter(Faults);
                _climber = new Climber(ladder, _ring, cancellation);
                _product = _ring.New();
            }

            Rung? rung = ladder.Kind == LadderKind.Power ? TryRaise(_ring, _climber, from, bits) : _climber.Climb(from, bits);
            if (rung is not null && !_ring.IsInDoubt)
            {
                return rung;
            }

            DropRing();
        }

        throw new ArithmeticException(
            "A power keeps failing its check, in exact arithmetic too. This machine's processor or memory is faulty.");
    }

    /// <summary>Null if the check fails.</summary>
    private Rung? TryRaise(LaneRing ring, Climber climber, Rung from, int bits)
    {
        if (bits < ShortestCheckedStretch)
        {
            return ladder.Climb(from, bits, cancellation);
        }

        int block = (int)Math.Sqrt(bits), end = from.BitsLeft - (bits / block * block);
        ring.Load(climber.Term, [from.Term]);
        ring.Load(_product, [1]);
        for (int position = from.BitsLeft; position > end; position -= block)
        {
            climber.Raise(_index, position, position - block);
            if (position - block > end)
            {
                ring.Multiply(_product, _product, climber.Term);
            }
        }

        BigInteger last = ring.Store(climber.Term)[0], between = ring.Store(_product)[0];
        var stretch = new Power(ladder.Seed, _index.Range(end, from.BitsLeft - end), ladder.Modulus);
        var check = new BlockCheck(stretch, block, from.Term, between, last);
        if (check.IsVoid)
        {
            return ladder.Climb(from, bits, cancellation);
        }

        ring.Load(climber.Term, [check.Start]);
        climber.Raise(new BitReader(check.Block), block, 0);
        return check.Accepts(ring.Store(climber.Term)[0]) ? new Rung(end, last, from.Next) : null;
    }

    private void DropRing()
    {
        _ring?.Dispose();
        _ring = null;
    }
}
