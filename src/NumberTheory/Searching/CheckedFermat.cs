using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>Where a Fermat test ended, and the product of the residues at which its blocks began.</summary>
internal readonly record struct FermatClaim(BigInteger Residue, BigInteger Product)
{
    public static FermatClaim Read(WireReader reader) => new(reader.ReadBig(), reader.ReadBig());

    /// <summary>A residue that is not would be misread.</summary>
    public bool IsReduced(BigInteger n) => Product.Sign > 0 && Product < n && Residue.Sign > 0 && Residue < n;

    public void Write(WireWriter writer)
    {
        writer.WriteBig(Residue);
        writer.WriteBig(Product);
    }
}

/// <summary>
/// Fermat's test in a form that another worker can check for a few percent of its cost, by a <see cref="BlockCheck"/> from the term 1.
/// The numbers must be prime to 6 and above 9.
/// </summary>
/// <param name="Base">2 or 3.</param>
/// <param name="BlockBits">Even.</param>
/// <param name="IsExact">Whether to do without the floating kernels, whose rounding errors would repeat themselves.</param>
internal readonly record struct CheckedFermat(int Base, int BlockBits, bool IsExact = false)
{
    /// <summary>Two bits are taken at a time, so a residue is scaled by at most 3³.</summary>
    private const int WeightLimit = 27;

    /// <summary>In lanes a product costs about a squaring, and a squaring in the exact check several.</summary>
    public static CheckedFermat ForLanes(int fermatBase, long bits) => new(fermatBase, 2 * (int)Math.Ceiling(Math.Sqrt(bits) / 3));

    /// <summary>For one number each block must also repay setting up its kernel.</summary>
    public static CheckedFermat ForOne(int fermatBase, long bits) => new(fermatBase, 2 * (int)Math.Ceiling(3 * Math.Sqrt(bits)));

    public static CheckedFermat Read(WireReader reader) => new(reader.ReadInt(), reader.ReadInt(), reader.ReadBool());

    /// <summary>N − 1 or N + 1, whichever ends in more zero bits: for k·2^n ± 1 the test is then all squarings.</summary>
    public static BigInteger ExponentOf(BigInteger n) => (n & 2).IsZero ? n - 1 : n + 1;

    public void Write(WireWriter writer) => Array.ForEach([Base, BlockBits, IsExact ? 1 : 0], writer.WriteInt);

    /// <summary>Modulo a prime, a^(N−1) is 1 and a^(N+1) is a².</summary>
    public bool Passes(FermatClaim claim) => claim.Residue.IsOne || claim.Residue == Base * Base;

    public Ladder LadderOf(BigInteger n) => new(LadderKind.Power, Base, ExponentOf(n), n);

    /// <summary>Tests up to <see cref="LaneRing.Width"/> numbers.</summary>
    public FermatClaim[] RunInLanes(BigInteger[] numbers, CancellationToken cancellation)
    {
        using LaneRing ring = IsExact ? LaneRing.Create(numbers, WeightLimit) : LaneRing.CreateQuick(numbers, WeightLimit);
        BigInteger[] exponents = Array.ConvertAll(numbers, ExponentOf);
        BitReader[] readers = Array.ConvertAll(exponents, exponent => new BitReader(exponent));
        LaneValue residue = ring.NewConstant(1), product = ring.NewConstant(1);
        for (int top = ((int)exponents.Max().GetBitLength() + 1) & ~1, bottom; top > 0; top = bottom)
        {
            SafePoint.Reach(cancellation);
            bottom = (top - 1) / BlockBits * BlockBits;
            ring.Multiply(product, product, residue);
            Advance(ring, residue, readers, top, bottom);
        }

        return [.. ring.Store(residue).Zip(ring.Store(product), (last, all) => new FermatClaim(last, all))];
    }

    /// <summary>Checks up to <see cref="LaneRing.Width"/> claims in exact arithmetic.</summary>
    public bool[] CheckInLanes(BigInteger[] numbers, FermatClaim[] claims)
    {
        using LaneRing ring = LaneRing.Create(numbers, WeightLimit);
        BlockCheck[] checks = [.. numbers.Zip(claims, CheckOf)];
        LaneValue power = ring.New(Array.ConvertAll(checks, check => check.Start));
        Advance(ring, power, Array.ConvertAll(checks, check => new BitReader(check.Block)), BlockBits, 0);
        return [.. ring.Store(power).Select((reached, lane) => claims[lane].IsReduced(numbers[lane]) && checks[lane].Accepts(reached))];
    }

    /// <summary>Goes on with one number for some blocks. The claim holds the residue with the given number of bits left.</summary>
    public (int BitsLeft, FermatClaim Claim) RunBlocks(
        BigInteger n, int bitsLeft, FermatClaim claim, int blocks, CancellationToken cancellation)
    {
        Ladder ladder = LadderOf(n);
        for (; blocks > 0 && bitsLeft > 0; blocks--)
        {
            // The ladder starts with the top bit done, which may be inside a block.
            BigInteger product = bitsLeft % BlockBits == 0 ? Big.MulMod(claim.Product, claim.Residue, n) : claim.Product;
            Rung rung = Climb(ladder, new Rung(bitsLeft, claim.Residue, 0), ((bitsLeft - 1) % BlockBits) + 1, cancellation);
            (bitsLeft, claim) = (rung.BitsLeft, new FermatClaim(rung.Term, product));
        }

        return (bitsLeft, claim);
    }

    /// <summary>Checks one claim. The check works on other values than the test, so a rounding error does not strike both alike.</summary>
    public bool Check(BigInteger n, FermatClaim claim, CancellationToken cancellation)
    {
        BlockCheck check = CheckOf(n, claim);
        var ladder = new Ladder(LadderKind.Power, Base, (BigInteger.One << BlockBits) + check.Block, n);
        return claim.IsReduced(n) && check.Accepts(Climb(ladder, new Rung(BlockBits, check.Start, 0), BlockBits, cancellation).Term);
    }

    private BlockCheck CheckOf(BigInteger n, FermatClaim claim) =>
        new(new Power(Base, ExponentOf(n), n), BlockBits, first: 1, claim.Product, claim.Residue);

    private Rung Climb(Ladder ladder, Rung from, int bits, CancellationToken cancellation) =>
        IsExact ? ladder.Climb(from, bits, cancellation) : ladder.ClimbFast(from, bits, cancellation);

    /// <summary>Takes in the exponents' bits from below the top position down to the bottom one. Both are even.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(LaneRing ring, LaneValue residue, BitReader[] exponents, int top, int bottom)
    {
        ReadOnlySpan<int> powers = [1, Base, Base * Base, Base * Base * Base];
        Span<int> factors = stackalloc int[exponents.Length];
        for (int position = top - 2; position >= bottom; position -= 2)
        {
            ring.Square(residue, residue);
            ring.Square(residue, residue);
            int anyBit = 0;
            for (int lane = 0; lane < exponents.Length; lane++)
            {
                int digit = exponents[lane].Window(position, 2);
                factors[lane] = powers[digit];
                anyBit |= digit;
            }

            if (anyBit != 0)
            {
                ring.Scale(residue, residue, factors);
            }
        }
    }
}
