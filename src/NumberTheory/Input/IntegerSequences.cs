using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Input;

/// <summary>Cyclotomic values, Lucas sequences and binomials. An estimate refuses what is far past the size limit.</summary>
internal static class IntegerSequences
{
    /// <summary>Beyond this index, Φ_n(2) is past the size limit whatever the primes of n are.</summary>
    private const int LargestCyclotomicIndex = 25_000_000;

    /// <summary>Keeps six decimals of a square root in an integer.</summary>
    private const long RootScale = 1_000_000;

    /// <summary>Φ_n(x), the product of (x^(n/d) − 1)^μ(d) over the divisors d of n.</summary>
    public static BigInteger Cyclotomic(BigInteger index, BigInteger x)
    {
        int n = index < 1 ? throw new InputException("the index of Phi(n,x) starts at 1")
            : index > LargestCyclotomicIndex ? throw new InputException($"the index of Phi(n,x) is at most {LargestCyclotomicIndex:N0}")
            : (int)index;
        List<int> primes = PrimesOf(n);
        if (BigInteger.Abs(x) <= 1)
        {
            return AtRootOfUnityOrZero(n, (int)x);
        }

        RequireSize(primes.Aggregate((double)n, (degree, prime) => degree / prime * (prime - 1)) * BigInteger.Log10(BigInteger.Abs(x)));
        return MoebiusProduct(n, exponent => Power(x, exponent) - 1);
    }

    /// <summary>The product of U_(n/d)^μ(d) over the divisors d of n, which PFGW calls the primitive part of U_n.</summary>
    public static BigInteger PrimitivePart(BigInteger p, BigInteger q, BigInteger n) => n < 1 || n > LargestCyclotomicIndex
        ? throw new InputException($"a primitive part takes an index from 1 to {LargestCyclotomicIndex:N0}")
        : MoebiusProduct((int)n, index => Lucas(p, q, index).U);

    public static BigInteger Binomial(BigInteger n, BigInteger k)
    {
        if (n.Sign < 0 || k.Sign < 0)
        {
            throw new InputException("the argument is negative");
        }

        if (k > n)
        {
            return 0;
        }

        // C(n, k) ≥ (n/k)^k ≥ 2^k.
        BigInteger count = BigInteger.Min(k, n - k);
        RequireSize(count.IsZero ? 0 : (double)count * (BigInteger.Log10(n) - BigInteger.Log10(count)));
        IEnumerable<int> places = Enumerable.Range(0, (int)count);
        BigInteger falling = Big.Product([.. places.Select(place => n - place)]);
        return Big.DivRem(falling, Big.Product([.. places.Select(place => (BigInteger)(place + 1))])).Quotient;
    }

    /// <summary>U_n and V_n for X_(k+1) = p·X_k − q·X_(k−1), with U_0 = 0, U_1 = 1, V_0 = 2 and V_1 = p.</summary>
    public static (BigInteger U, BigInteger V) Lucas(BigInteger p, BigInteger q, BigInteger n)
    {
        if (n.Sign < 0)
        {
            throw new InputException("the index is negative");
        }

        RequireSize(n > long.MaxValue ? double.PositiveInfinity : (double)(n - 1) * LogOfLargerRoot(p, q));
        (BigInteger u, BigInteger next) = (0, 1);
        foreach (bool bit in BitReader.FromTop(n))
        {
            // U_2k = U_k·V_k and U_(2k+1) = U_(k+1)² − q·U_k².
            (u, next) = (Big.Multiply(u, (2 * next) - Big.Multiply(p, u)), Big.Multiply(next, next) - Big.Multiply(q, Big.Multiply(u, u)));
            (u, next) = bit ? (next, Big.Multiply(p, next) - Big.Multiply(q, u)) : (u, next);
        }

        return (u, (2 * next) - Big.Multiply(p, u));
    }

    /// <summary>By squarings, which unlike <see cref="BigInteger.Pow"/> use the fastest product at hand.</summary>
    public static BigInteger Power(BigInteger value, BigInteger exponent)
    {
        BigInteger result = 1;
        foreach (bool bit in BitReader.FromTop(exponent))
        {
            result = Big.Multiply(result, result);
            result = bit ? Big.Multiply(result, value) : result;
        }

        return result;
    }

    /// <summary>The product of term(n/d)^μ(d) over the divisors d of n, for a divisibility sequence.</summary>
    private static BigInteger MoebiusProduct(int n, Func<int, BigInteger> term)
    {
        List<(int Index, bool Divides)> factors = [(n, false)];
        foreach (int prime in PrimesOf(n))
        {
            factors.AddRange(factors.ConvertAll(factor => (factor.Index / prime, !factor.Divides)));
        }

        BigInteger numerator = ProductOf(divides: false);
        BigInteger denominator = ProductOf(divides: true);
        return denominator.IsZero
            ? throw new InputException("the sequence has a term 0, so it has no primitive part")
            : Big.DivRem(numerator, denominator).Quotient;

        BigInteger ProductOf(bool divides) =>
            Big.Product([.. factors.Where(factor => factor.Divides == divides).Select(factor => term(factor.Index))]);
    }

    private static void RequireSize(double digits)
    {
        if (digits > NumberExpression.MaxDigits + 1)
        {
            throw new InputException(NumberExpression.TooLarge);
        }
    }

    private static double LogOfLargerRoot(BigInteger p, BigInteger q)
    {
        BigInteger discriminant = Big.Multiply(p, p) - (4 * q);
        if (discriminant.Sign < 0)
        {
            return BigInteger.Log10(q) / 2;
        }

        BigInteger scaled = (BigInteger.Abs(p) * RootScale) + Big.Sqrt(discriminant * RootScale * RootScale);
        return scaled <= 2 * RootScale ? 0 : BigInteger.Log10(scaled) - Math.Log10(2 * RootScale);
    }

    /// <summary>Where the product formula divides by zero: Φ_n(1) is p for a power n of a prime p, and Φ_2m(−1) = Φ_m(1).</summary>
    private static int AtRootOfUnityOrZero(int n, int x) =>
        n == 1 ? x - 1
        : x == 0 ? 1
        : x == -1 ? (n % 2 == 0 ? AtRootOfUnityOrZero(n / 2, 1) : 1)
        : PrimesOf(n) is [int prime] ? prime : 1;

    private static List<int> PrimesOf(int n)
    {
        List<int> primes = [];
        for (int divisor = 2; n > 1; divisor = divisor * divisor > n ? n : divisor + 1)
        {
            if (n % divisor == 0)
            {
                primes.Add(divisor);
                n = (int)Big.RemoveFactor(n, divisor).Cofactor;
            }
        }

        return primes;
    }
}
