using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Arithmetic.Powers;

/// <summary>What a ladder computes. Saved checkpoints are named after these values.</summary>
internal enum LadderKind
{
    /// <summary>Seed^Index.</summary>
    Power = 0,

    /// <summary>The Lucas term V_Index(Seed, 1). Each final zero bit of the index is one round of s ↦ s² − 2.</summary>
    LucasV = 1,
}

/// <summary>The term whose index is the ladder's without its lowest <paramref name="BitsLeft"/> bits.</summary>
/// <param name="Next">The term after it, in a Lucas ladder, up to the last set bit of the index.</param>
internal sealed record Rung(int BitsLeft, BigInteger Term, BigInteger Next);

/// <summary>
/// A term of a recurrence modulo a positive number, reached by doubling along the bits of a positive index.
/// The climb can be cut into pieces of any length, so it can be cancelled, saved and handed to a worker.
/// </summary>
internal sealed record Ladder(LadderKind Kind, BigInteger Seed, BigInteger Index, BigInteger Modulus)
{
    /// <summary>A residue at which to stop early: −1 for a power, 0 for a Lucas term. Only for an index that is a power of 2.</summary>
    public BigInteger? Until { get; init; }

    public int Bits => (int)Index.GetBitLength() - 1;

    /// <summary>A rough time for the whole climb by <see cref="ClimbFast"/>.</summary>
    public double Seconds => Products(Bits) * QuickRings.Maker.Chooser.SecondsPerSquaring(Modulus);

    /// <summary>The same by <see cref="Climb"/>.</summary>
    public double ExactSeconds => Products(Bits) * ExactRings.Maker.Chooser.SecondsPerSquaring(Modulus);

    public int FinalZeros => (int)BigInteger.TrailingZeroCount(Index);

    public Rung Bottom()
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Index.Sign);
        return new Rung(Bits, Big.Mod(Seed, Modulus), Kind == LadderKind.LucasV ? Big.Mod(Big.Multiply(Seed, Seed) - 2, Modulus) : 0);
    }

    public bool EndsAt(Rung rung) => rung.BitsLeft == 0 || rung.Term == Until;

    public Rung ClimbAll(CancellationToken cancellation) => Climb(Bottom(), Bits, cancellation);

    /// <summary>Like <see cref="Climb"/>, but in the quickest ring, under the checks of <see cref="QuickClimb"/>.</summary>
    /// <param name="longerTransform">For a second run, which must not repeat a rounding error of the first.</param>
    public Rung ClimbFast(Rung from, int bits, CancellationToken cancellation, bool longerTransform = false) =>
        new QuickClimb(this, cancellation).Run(from, bits, longerTransform ? QuickRings.LongerFor(Modulus) : QuickRings.Maker);

    /// <summary>Goes on for at most this many bits, in exact arithmetic.</summary>
    public Rung Climb(Rung from, int bits, CancellationToken cancellation)
    {
        SafePoint.Reach(cancellation);
        RingKind kind = ChooseRing(ExactRings.Maker, from, bits);
        if (kind == RingKind.LibraryPower)
        {
            return new Rung(0, Big.ModPow(Seed, Index, Modulus), 0);
        }

        using LaneRing ring = ExactRings.Maker.Create(kind, [Modulus], Climber.WeightOf(this));
        var climber = new Climber(this, ring, cancellation);
        return InStretches(from, bits, climber.Climb);
    }

    /// <summary>The library's own power is offered only for the whole climb.</summary>
    public RingKind ChooseRing(RingMaker maker, Rung from, int bits) =>
        Kind == LadderKind.Power && bits >= Bits && Until is null && from == Bottom()
            ? maker.Chooser.ChooseForPowers([Modulus], Climber.WeightOf(this), Bits).Kind
            : maker.Chooser.Choose([Modulus], Climber.WeightOf(this), Products(Math.Min(bits, Bits))).Kind;

    /// <summary>Goes on for at most this many bits. Where a stretch may have passed the residue to stop at, it is halved.</summary>
    /// <param name="climb">Goes up from a rung by at least one bit, and at most that many.</param>
    public Rung InStretches(Rung rung, int bits, Func<Rung, int, Rung> climb)
    {
        // The residues to stop at are followed by 1, or by −2 and then 2, for ever.
        BigInteger lasting = (Kind == LadderKind.Power ? 1 : 2) % Modulus;
        int end = Math.Max(rung.BitsLeft - bits, 0), stretch = bits;
        while (rung.BitsLeft > end && !EndsAt(rung))
        {
            if (Until is not null && rung.Term == lasting)
            {
                return rung with { BitsLeft = end };
            }

            Rung next = climb(rung, Math.Min(stretch, rung.BitsLeft - end));
            int climbed = rung.BitsLeft - next.BitsLeft;
            bool mayHavePassed = Until is not null && climbed > 1 && (next.Term == lasting || next.Term == Modulus - 2);
            stretch = mayHavePassed ? climbed / 2 : stretch;
            rung = mayHavePassed ? rung : next;
        }

        return rung;
    }

    /// <summary>About how many squarings the given number of bits cost.</summary>
    private double Products(int bits)
    {
        // Before the final zeros a Lucas ladder also takes a product for each bit, which is costlier than a square.
        const double ProductsPerSquaring = 1.3;
        double share = Kind == LadderKind.LucasV ? 1 - ((double)FinalZeros / Math.Max(Bits, 1)) : 0;
        return bits * (1 + (share * ProductsPerSquaring));
    }
}
