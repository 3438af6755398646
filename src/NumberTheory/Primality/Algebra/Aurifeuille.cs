using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// Aurifeuillian factors, which Schinzel (1962) describes for a^n − b^n and for Lucas sequences.
/// Modulo Φ_n(α, β), ζ = α/β is a primitive n-th root of unity. With n = 2^j·m, the square of α·ζ^((m−1)/2) is Q·ζ^m, and that of
/// a Gauss sum in ζ is ±c for a divisor c of m. Where a product of such roots has a perfect square s² for its square, it is s modulo
/// some primes and −s modulo the others, and a gcd parts them.
/// </summary>
internal static class Aurifeuille
{
    /// <summary>A Gauss sum is not saved on its way. With this many bits in all its terms it takes some seconds.</summary>
    private const long MostSummedBits = 1L << 29;

    /// <param name="modulus">A divisor of the part, above 1.</param>
    public static IEnumerable<BigInteger> FactorsOf(CyclotomicPart part, BigInteger modulus, CancellationToken cancellation)
    {
        int odd = part.Index >> BitOperations.TrailingZeroCount(part.Index);

        // For ζ^m = ±i, the squares of 1 ± ζ^m cancel it and leave a factor ∓2.
        (int Sign, BigInteger Square)[] starts = (part.Index / odd) switch
        {
            1 => [(0, part.Q)],
            2 => [(0, -part.Q)],
            4 => [(1, -2 * part.Q), (-1, 2 * part.Q)],
            _ => [],
        };
        return
            from start in starts
            from conductor in CyclotomicPart.DivisorsOf(odd).Where(IsSquareFree)
            where conductor * modulus.GetBitLength() <= MostSummedBits
            from hasRootOfD in (bool[])[false, true]
            let square = start.Square * (conductor % 4 == 1 ? conductor : -conductor) * (hasRootOfD ? part.Discriminant : 1)
            where square.Sign > 0 && Big.IsSquare(square)
            select Split(start.Sign, conductor, hasRootOfD, Big.Sqrt(square));

        BigInteger Split(int sign, int conductor, bool hasRootOfD, BigInteger integerRoot)
        {
            if (Big.Invert(Big.Mod(part.Q, modulus), modulus) is not BigInteger inverseOfQ)
            {
                return 1;
            }

            var ring = new QuadraticRing(part.P, part.Q, modulus, cancellation);
            Element alpha = new(0, 1);
            Element zeta = ring.Multiply(ring.Multiply(alpha, alpha), new Element(inverseOfQ, 0));
            Element root = ring.Multiply(alpha, ring.Power(zeta, odd / 2));
            Element unit = ring.Power(zeta, odd);
            root = ring.Multiply(root, new Element(1 + (sign * unit.X), sign * unit.Y));
            root = ring.Multiply(root, ring.GaussSum(ring.Power(zeta, part.Index / conductor), conductor));
            root = hasRootOfD ? ring.Multiply(root, new Element(-part.P, 2)) : root;
            return Big.Gcd(ring.Norm(root with { X = root.X - integerRoot }), modulus);
        }
    }

    private static bool IsSquareFree(int n) => Enumerable.Range(2, (int)Math.Sqrt(n)).All(root => n % (root * root) != 0);

    /// <summary>X + Y·α.</summary>
    private readonly record struct Element(BigInteger X, BigInteger Y);

    /// <summary>The integers modulo a number, with a root α of x² − px + q.</summary>
    private sealed class QuadraticRing(BigInteger p, BigInteger q, BigInteger modulus, CancellationToken cancellation)
    {
        public Element Multiply(Element left, Element right)
        {
            SafePoint.Reach(cancellation);
            BigInteger high = Big.Multiply(left.Y, right.Y);
            BigInteger x = Big.Multiply(left.X, right.X) - Big.Multiply(q, high);
            BigInteger y = Big.Multiply(left.X, right.Y) + Big.Multiply(left.Y, right.X) + Big.Multiply(p, high);
            return new Element(Big.Mod(x, modulus), Big.Mod(y, modulus));
        }

        public Element Power(Element element, int exponent) => BitReader.FromTop(exponent).Aggregate(
            new Element(1, 0), (power, bit) => bit ? Multiply(Multiply(power, power), element) : Multiply(power, power));

        public BigInteger Norm(Element element) => Multiply(element, new Element(element.X + Big.Multiply(p, element.Y), -element.Y)).X;

        /// <summary>The sum of (k/c)·ω^k for k below an odd square-free c, by Horner's rule. ω has the order c.</summary>
        public Element GaussSum(Element omega, int conductor)
        {
            Element sum = new(0, 0);
            for (int k = conductor - 1; k >= 0; k--)
            {
                sum = Multiply(sum, omega);
                sum = sum with { X = sum.X + (conductor == 1 ? 1 : Big.Jacobi(k, conductor)) };
            }

            return sum;
        }
    }
}
