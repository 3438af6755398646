using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Products;
using Downrun.NumberTheory.Curves;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>
/// Solves 4N = t² + |D|v² for many discriminants. Euclid's algorithm on 2N and √D has t as its first remainder below 2√N, if there is
/// one. Every remainder has t² + |D|v² = 4Nk, and k = 1 shows modulo |D|, so hardly any t but a true one is squared.
/// </summary>
internal sealed class Cornacchia : IDisposable
{
    /// <summary>
    /// The quick descent takes other quotients than Euclid's. It stops this many bits early, and the exact steps from there rejoin his.
    /// </summary>
    private const int ExactBits = 12;

    /// <summary>
    /// Those steps are taken on the leading word, as long as that decides them: for pairs of up to this many bits above √N.
    /// </summary>
    private const int WordStepBits = 22;

    private readonly BigInteger _n;
    private readonly int _halfBits;
    private readonly Func<int, BigInteger> _rootOf;
    private readonly Mpz _modulus;
    private readonly Mpz _limit;
    private readonly Mpz _scratch = new();
    private readonly BatchEuclid _euclid;
    private readonly LongProducts _products;
    private readonly LongDivisor _divisor;

    /// <summary>The root of each beginning of the last discriminant, so that most roots cost one product.</summary>
    private readonly List<Mpz> _beginnings = [new(1)];

    private int[] _last = [];
    private int _transformedBeginning = -1;

    private Cornacchia(BigInteger n, Func<int, BigInteger> rootOf, ProductWatch watch)
    {
        (_n, _halfBits, _rootOf) = (n, (int)n.GetBitLength() / 2, rootOf);
        (_modulus, _limit) = (new Mpz(n), new Mpz(Big.Sqrt(4 * n)));
        (_euclid, _products) = (new BatchEuclid(watch), new LongProducts(watch));
        _divisor = new LongDivisor(_modulus, (int)_modulus.BitLength, watch);
        _products.Begin(2 * _modulus.BitLength, transformsPerProduct: 2);
    }

    /// <summary>For one discriminant of a long list.</summary>
    public static double Seconds(int bits)
    {
        // Stems take products too, and each discriminant some copies and calls.
        const double ProductsPerRoot = 1.3, CallsInProducts = 0.15;
        double root = ProductShapes.Seconds(2L * bits, products: 1, transforms: 2) + LongDivisor.Seconds(bits, bits);
        return ((ProductsPerRoot + CallsInProducts) * root) + BatchEuclid.Seconds(bits, bits / 2);
    }

    /// <summary>
    /// For each discriminant a t &gt; 0, or 0 if it has none. It is fastest if neighbours differ only in their last prime.
    /// </summary>
    /// <param name="rootOf">A square root in [0, N) of each signed prime.</param>
    public static BigInteger[] Solve(
        BigInteger n, IReadOnlyList<Discriminant> discriminants, Func<int, BigInteger> rootOf, CancellationToken cancellation) =>
        ProductWatch.Run(ProductWatch.Pays((int)n.GetBitLength(), discriminants.Count), watch =>
        {
            using var solver = new Cornacchia(n, rootOf, watch);
            var traces = new List<BigInteger>(discriminants.Count);
            foreach (Discriminant[] batch in discriminants.Chunk(BatchEuclid.Width))
            {
                SafePoint.Reach(cancellation);
                solver.Solve(batch, traces);
            }

            return traces.ToArray();
        });

    public void Dispose()
    {
        IDisposable[] owned = [_modulus, _limit, _scratch, _euclid, _products, _divisor, .. _beginnings];
        Array.ForEach(owned, part => part.Dispose());
    }

    private void Solve(Discriminant[] batch, List<BigInteger> traces)
    {
        for (int lane = 0; lane < batch.Length; lane++)
        {
            // Of a root and its negative, the one with the parity of D is a root modulo 4N too.
            Mpz root = RootOf(batch[lane]);
            bool hasParity = (root.Magnitude() is [var lowest, ..] ? (long)lowest & 1 : 0) == (batch[lane].Value & 1);
            _euclid.Pairs[lane].A.Add(_modulus, _modulus);
            _ = hasParity ? _euclid.Pairs[lane].B.Set(root) : _euclid.Pairs[lane].B.Subtract(_modulus, root);
        }

        _euclid.Reduce(batch.Length, _halfBits + ExactBits);
        for (int lane = 0; lane < batch.Length; lane++)
        {
            traces.Add(TraceFrom(_euclid.Pairs[lane], batch[lane].Value));
        }
    }

    private Mpz RootOf(Discriminant discriminant)
    {
        int[] primes = discriminant.SignedPrimes;
        for (int length = primes.AsSpan().CommonPrefixLength(_last); length < primes.Length; length++)
        {
            if (_beginnings.Count == length + 1)
            {
                _beginnings.Add(new Mpz());
            }

            Mpz next = _beginnings[length + 1].Set(_rootOf(primes[length]));
            if (length > 0)
            {
                if (_transformedBeginning != length)
                {
                    _products.Set(0, _beginnings[length]);
                }

                _products.Set(1, next);
                _products.Add(0, 1);
                _divisor.Reduce(_products.Take(next));
            }

            _transformedBeginning = length;
        }

        _last = primes;
        return _beginnings[primes.Length];
    }

    private BigInteger TraceFrom(EuclidPair pair, long discriminant)
    {
        pair.A.Abs();
        pair.B.Abs();
        while (pair.BitLength > _halfBits + WordStepBits && pair.B.CompareTo(_limit) > 0)
        {
            pair.Divide(tracksMatrix: false);
        }

        (long x, long y) = LastSteps(pair);
        ulong modulus = (ulong)-discriminant;
        Int128 residue = (((Int128)x * pair.A.Residue(modulus)) + ((Int128)y * pair.B.Residue(modulus))) % modulus;
        if (((residue * residue) - (4 * (Int128)_modulus.Residue(modulus))) % modulus != 0)
        {
            return 0;
        }

        BigInteger trace = (x * pair.A.ToBigInteger()) + (y * pair.B.ToBigInteger());
        return trace.Sign > 0 && NormEquation.Traces(_n, discriminant, trace).Length > 0 ? trace : 0;
    }

    /// <summary>The first remainder that is at most 2√N is x·A + y·B.</summary>
    private (long X, long Y) LastSteps(EuclidPair pair)
    {
        if (pair.B.CompareTo(_limit) <= 0)
        {
            return (0, 1);
        }

        int shift = (int)Math.Max(0, pair.BitLength - 64);
        (ulong a, ulong b, ulong limit) = (Leading(pair.A), Leading(pair.B), Leading(_limit));
        (long aFromA, long aFromB, long bFromA, long bFromB) = (1, 0, 0, 1);
        while (b > limit)
        {
            (ulong quotient, ulong rest) = Math.DivRem(a, b);
            (a, b) = (b, rest);
            (aFromA, bFromA) = (bFromA, aFromA - ((long)quotient * bFromA));
            (aFromB, bFromB) = (bFromB, aFromB - ((long)quotient * bFromB));
        }

        return (bFromA, bFromB);

        ulong Leading(Mpz number) => _scratch.ShiftRight(number, shift).Magnitude() is [var word] ? word : 0;
    }
}
