using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Primality;

/// <summary>The steps of a second stage: giants at multiples of the stride, and babies below half of it and prime to it.</summary>
internal sealed class StepPlan
{
    /// <summary>Past this size a product of coefficients, whose reduction is quadratic, costs too many products in lanes.</summary>
    public const int MostPolynomialBits = 12_000;

    /// <summary>Near this bound polynomials overtake pairs, on numbers of 100 to 1,000 digits.</summary>
    private const long SmallestPolynomialBound = 6_000_000;

    private const int StrideUnit = 2 * 3 * 5 * 7;

    /// <summary>A stride has at least one baby step for this many integers, as long as its prime factors are below 30.</summary>
    private const int MostIntegersPerBaby = 13;

    /// <summary>Babies that cover a bound B are about the root of B over this. With pairs they are then as many as the giants.</summary>
    private const int PairBalance = 10;

    /// <summary>The same for polynomials, where a baby costs about three giants.</summary>
    private const int PolynomialBalance = 20;

    /// <summary>Of all the babies of a lane, each as one residue. A product tree takes about forty times that.</summary>
    private const int MostBabyBits = 16 << 20;

    // Curves come in long runs with the same bounds, and the table of pairs costs as much as a small curve.
    private static StepPlan? s_latest;

    private readonly (StageBounds Bounds, Stretch Stretch, long Bits) _key;

    private StepPlan(StageBounds bounds, Stretch stretch, long bits)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(bounds.First, StageBounds.SmallestFirst);
        _key = (bounds, stretch, bits);
        UsesPolynomials = bounds.Second > int.MaxValue || (bounds.Second >= SmallestPolynomialBound && bits <= MostPolynomialBits);
        double balance = UsesPolynomials ? PolynomialBalance : PairBalance;
        double babies = Math.Min(Math.Sqrt(bounds.Second / balance), MostBabyBits / bits);

        // Polynomials of just under a power of 2 in length fill their transforms.
        Stride = LongestStride(mostBabies: (1 << (int)Math.Round(Math.Log2(babies))) - 1, most: 2L * bounds.First);
        FirstGiant = (int)GiantNear(stretch.Above + 1);
        GiantCount = (int)(GiantNear(stretch.UpTo) - FirstGiant + 1);
    }

    public bool UsesPolynomials { get; }

    public int Stride { get; }

    public int BabyCount => Totient(Stride) / 2;

    public int FirstGiant { get; }

    public int GiantCount { get; }

    /// <summary>For each giant step, the indices of the babies that make a prime with it.</summary>
    public ushort[][] PrimePairs => field ??= PairPrimes(_key.Stretch);

    /// <param name="stretch">Between the bounds. The stride is the same for all stretches.</param>
    /// <param name="bits">Of the number to factor.</param>
    public static StepPlan For(StageBounds bounds, Stretch stretch, long bits) =>
        s_latest is StepPlan latest && latest._key == (bounds, stretch, bits) ? latest : s_latest = new StepPlan(bounds, stretch, bits);

    public bool IsBabyStep(int step) => 2 * step < Stride && BigInteger.GreatestCommonDivisor(step, Stride).IsOne;

    private static int LongestStride(int mostBabies, long most)
    {
        int stride = (int)Math.Min((long)mostBabies * MostIntegersPerBaby, most) / StrideUnit * StrideUnit;
        while (stride > StrideUnit && Totient(stride) / 2 > mostBabies)
        {
            stride -= StrideUnit;
        }

        return Math.Max(stride, StrideUnit);
    }

    private static int Totient(int n)
    {
        int count = n;
        for (int divisor = 2; n > 1; divisor++)
        {
            count -= n % divisor == 0 ? count / divisor : 0;
            while (n % divisor == 0)
            {
                n /= divisor;
            }
        }

        return count;
    }

    private long GiantNear(long number) => (number + (Stride / 2)) / Stride;

    private ushort[][] PairPrimes(Stretch stretch)
    {
        int[] babies = [.. Enumerable.Range(1, Stride / 2).Where(IsBabyStep)];
        bool[] isNeeded = new bool[(Stride / 2) + 1];
        var pairs = new ushort[GiantCount][];
        using IEnumerator<int> primes = SmallPrimes.Between((int)stretch.Above + 1, (int)stretch.UpTo).GetEnumerator();
        bool hasPrime = primes.MoveNext();
        for (int row = 0; row < pairs.Length; row++)
        {
            long giant = FirstGiant + row;
            for (Array.Clear(isNeeded); hasPrime && GiantNear(primes.Current) == giant; hasPrime = primes.MoveNext())
            {
                isNeeded[Math.Abs(primes.Current - (giant * Stride))] = true;
            }

            pairs[row] = [.. Enumerable.Range(0, babies.Length).Where(baby => isNeeded[babies[baby]]).Select(baby => (ushort)baby)];
        }

        return pairs;
    }
}
