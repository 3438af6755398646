using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Proving.Ecpp;

namespace Downrun.Bench.Simulation;

/// <summary>The chances of one step: how smooth its orders are, and which cofactor is prime.</summary>
internal sealed class DrawnStep(BigInteger n, Random random)
{
    /// <summary>The primes up to 13. The next N is made prime to them, since its search depends on its residues there.</summary>
    private const int SmallPrimorial = 30_030;

    /// <summary>Smooth parts come in few sizes, so that a step's orders can share their long divisions.</summary>
    private const double SizesPerBit = 4;

    /// <summary>The order with the trace ±<see cref="Trace"/>, modulo a part times the small primes.</summary>
    private readonly Dictionary<(int Sign, BigInteger Part), BigInteger> _firstOrders = [];

    private double _hazardLeft = -Math.Log(random.NextDouble());

    public BigInteger N => n;

    /// <summary>Any number of the right length serves as a trace or a root, since only workers compute with them.</summary>
    public BigInteger Trace { get; } = new SeededRandom((ulong)random.Next()).Below(BigInteger.One << (int)(n.GetBitLength() / 2));

    /// <summary>The largest bound of any trial division so far.</summary>
    public long TrialBound { get; set; }

    public Dictionary<(RootTable Block, Slice First), DrawnRound> Bands { get; } = [];

    /// <summary>The solved discriminants. Each has the trace <see cref="Trace"/> plus its place here.</summary>
    public List<Offer> Solved { get; } = [];

    /// <summary>With no prime factor up to B, a number q is prime with probability e^γ·ln B / ln q.</summary>
    public bool IsNextPrime(Cofactor cofactor)
    {
        long cofactorBits = n.GetBitLength() - cofactor.SmoothPart.GetBitLength();
        double chance = StepCosts.MertensFactor * Math.Log(TrialBound) / (cofactorBits * Math.Log(2));
        _hazardLeft += Math.Log(1 - Math.Min(chance, 0.999));
        bool isPrime = _hazardLeft <= 0;
        _hazardLeft = isPrime ? -Math.Log(random.NextDouble()) : _hazardLeft;
        return isPrime;
    }

    /// <summary>A number of the size of the order's smooth part, which leaves a quotient without tiny factors.</summary>
    public BigInteger SmoothPartOf(OrderTrace order)
    {
        double bits = SmoothBits(order.Discriminant);
        if (bits == 0)
        {
            return 1;
        }

        int sign = order.Trace.Sign, place = (int)(BigInteger.Abs(order.Trace) - Trace);
        for (BigInteger part = new(Math.Round(double.Exp2(Math.Round(SizesPerBit * bits) / SizesPerBit))); ; part++)
        {
            BigInteger modulus = part * SmallPrimorial;
            if (!_firstOrders.TryGetValue((sign, part), out BigInteger first))
            {
                _firstOrders[(sign, part)] = first = Big.Mod(n + 1 - (sign * Trace), modulus);
            }

            int residue = (int)(Big.Mod(first - (sign * place), modulus) / part);
            if (BigInteger.GreatestCommonDivisor(residue, SmallPrimorial).IsOne)
            {
                return part;
            }
        }
    }

    /// <summary>
    /// An order is the norm of π − 1, for a unit π modulo each prime. A prime p that splits therefore divides it about twice in p times,
    /// and an inert one hardly ever. Over many discriminants the larger primes come as a Poisson process of density 1/(p ln p).
    /// </summary>
    private double SmoothBits(long discriminant)
    {
        const double FirstLargePrime = 16;
        double bits = 0;
        foreach (int prime in (ReadOnlySpan<int>)[2, 3, 5, 7, 11, 13])
        {
            int symbol = prime > 2 ? Big.Jacobi(discriminant, prime) : discriminant % 2 == 0 ? 0 : (discriminant & 7) == 1 ? 1 : -1;
            for (int ideal = 0; ideal < (symbol == 1 ? 2 : 1); ideal++)
            {
                int norm = symbol < 0 ? prime * prime : prime;
                for (int classes = norm - 1; random.Next(classes) == 0; classes = norm)
                {
                    bits += Math.Log2(norm);
                }
            }
        }

        double end = Math.Log(Math.Log(TrialBound));
        for (double logLog = Math.Log(Math.Log(FirstLargePrime)) + Gap(); logLog < end; logLog += Gap())
        {
            bits += Math.Exp(logLog) / Math.Log(2);
        }

        return bits;

        // In ln ln p the density is 1.
        double Gap() => -Math.Log(random.NextDouble());
    }
}
