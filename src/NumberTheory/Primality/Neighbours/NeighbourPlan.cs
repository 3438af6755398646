using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Primality;

/// <summary>The neighbour of N that a proof factors; the value is what is added to N.</summary>
internal enum Neighbour
{
    Below = -1,
    Above = 1,
}

/// <summary>Primes of N − 1 or N + 1 that are enough for a proof, for odd N ≥ 3.</summary>
internal sealed record NeighbourPlan(BigInteger N, Neighbour Side, IReadOnlyList<BigInteger> Primes)
{
    private const int MostSpares = 32;

    /// <summary>The time of a proof by curves grows about as this power of the length.</summary>
    private const int CostExponent = 4;

    /// <summary>
    /// Further small primes of the neighbour. A base fails a prime q one time in q, and letting these stand in
    /// saves the prover and every verifier a whole exponentiation with a second base.
    /// </summary>
    public IReadOnlyList<BigInteger> Spares { get; init; } = [];

    public CertificateFormat Format { get; init; }

    /// <summary>The primes that need proofs of their own.</summary>
    public IEnumerable<BigInteger> LargePrimes => Primes.Where(prime => prime > ulong.MaxValue);

    /// <summary>What those proofs take, as a share of a proof of N by curves.</summary>
    public double RelativeCost => LargePrimes.Sum(prime => Math.Pow((double)prime.GetBitLength() / N.GetBitLength(), CostExponent));

    /// <summary>A rough time for finding the step: one long ladder, then a tree of shorter ones.</summary>
    public double Seconds
    {
        get
        {
            const double TreeLevelsPerLadder = 3;
            int productsPerBit = Side == Neighbour.Below ? 1 : 2;
            double ladderSeconds = N.GetBitLength() * QuickRings.Maker.Chooser.SecondsPerSquaring(N) * productsPerBit;
            return ladderSeconds * (1 + (Math.Log2(Primes.Count) / TreeLevelsPerLadder));
        }
    }

    /// <summary>
    /// As few and as small large primes as will do, and then as few primes. Null where all that were found are too little for the format.
    /// </summary>
    public static NeighbourPlan? Choose(BigInteger n, Neighbour side, IReadOnlyList<PrimePower> found, CertificateFormat format)
    {
        // The factor 2 stands first, since the cube-root conditions need an even F.
        static double Priority(PrimePower power) => power.Prime == 2 ? double.MaxValue : power.Bits;
        PrimePower[] small = [.. found.Where(power => power.Prime <= ulong.MaxValue).OrderByDescending(Priority)];
        PrimePower[] large = [.. found.Where(power => power.Prime > ulong.MaxValue).OrderBy(power => power.Prime)];
        for (int count = 0; count <= large.Length; count++)
        {
            PrimePower[] usable = [.. small.Take(1), .. large.Take(count).Reverse(), .. small.Skip(1)];
            var plan = new NeighbourPlan(n, side, Array.ConvertAll(usable, power => power.Prime)) { Format = format };
            if (plan.CountNeeded(usable) is int needed)
            {
                IEnumerable<BigInteger> spares = plan.Primes.Skip(needed).Where(prime => prime <= ulong.MaxValue).Take(MostSpares);
                return plan with { Primes = [.. plan.Primes.Take(needed)], Spares = [.. spares] };
            }
        }

        return null;
    }

    public bool Suffice(IReadOnlyList<BigInteger> primes) => Side == Neighbour.Below
        ? FileFormat.Of(Format).SufficeForNMinusOne(N, primes)
        : FileFormat.Of(Format).SufficeForNPlusOne(N, primes);

    /// <summary>The length of the shortest start of the primes that suffices, given their powers.</summary>
    private int? CountNeeded(PrimePower[] powers)
    {
        // Sizes settle most starts before any arithmetic: every condition needs about 2F³ > N, and none gains from F² > 4N.
        int fewest = CountReaching((BigInteger.Log(N, 2) / 3) - 2);
        int most = Math.Min(CountReaching((BigInteger.Log(N, 2) / 2) + 2), powers.Length);
        return fewest <= most && StartSuffices(most) ? Enumerable.Range(fewest, most - fewest + 1).First(StartSuffices) : null;

        int CountReaching(double bits) => powers.TakeWhile(power => (bits -= power.Bits) > 0).Count() + 1;

        bool StartSuffices(int count) => Suffice([.. Primes.Take(count)]);
    }
}
