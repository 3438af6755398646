using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>A monic polynomial, lowest coefficient first, that should have distinct roots modulo N, as many as its degree.</summary>
internal sealed record SplitPolynomial(BigInteger[] Coefficients, BigInteger N);

/// <summary>Finds the roots that several tower climbs wait for, sharing lanes between them.</summary>
internal static class SplitRoots
{
    /// <summary>Past this power of 3 in N ∓ 1, too few substitutions succeed to beat the general method.</summary>
    private const int MostThrees = 2;

    private const int MostCubicRounds = 12;

    /// <summary>Polynomials of this degree and more are first split down to a factor of a lower one.</summary>
    private const int FirstSplitDegree = 4;

    public static void Climb(IReadOnlyList<TowerClimb> climbs, CancellationToken cancellation)
    {
        // Degrees rise along each tower, so taking the least first keeps the climbs in step.
        while (climbs.Min(Stage) is int stage)
        {
            TowerClimb[] waiting = [.. climbs.Where(climb => Stage(climb) == stage)];
            BigInteger?[] roots = Find(Array.ConvertAll(waiting, climb => new SplitPolynomial(climb.Polynomial!, climb.N)), cancellation);
            for (int i = 0; i < waiting.Length; i++)
            {
                waiting[i].Accept(roots[i], folded: null, cancellation);
            }
        }

        static int? Stage(TowerClimb climb) => climb.Polynomial is null ? null : Math.Min(climb.Polynomial.Length - 1, FirstSplitDegree);
    }

    /// <summary>A checked root of each, or null where the polynomial does not split or N is composite.</summary>
    public static BigInteger?[] Find(SplitPolynomial[] polynomials, CancellationToken cancellation)
    {
        var roots = new BigInteger?[polynomials.Length];
        SplitPolynomial?[] factors = Array.ConvertAll(polynomials, f => SmallFactor(f, CubicTries(f.N) is null ? 2 : 3, cancellation));
        Solve(3, cubics => OfCubics(cubics, cancellation));
        Solve(2, quadratics => OfQuadratics(quadratics, cancellation));
        Solve(1, lines => Array.ConvertAll(lines, RootOfLine));
        return roots;

        void Solve(int degree, Func<SplitPolynomial[], BigInteger?[]> solver)
        {
            int[] chosen = [.. Enumerable.Range(0, roots.Length).Where(i => factors[i]?.Coefficients.Length == degree + 1)];
            BigInteger?[] found = chosen.Length == 0 ? [] : solver(Array.ConvertAll(chosen, i => factors[i]!));
            for (int k = 0; k < chosen.Length; k++)
            {
                roots[chosen[k]] = found[k];
            }
        }
    }

    /// <summary>How many Lucas sequences a cubic modulo n is expected to take; null where the general method is used.</summary>
    public static int? CubicTries(BigInteger n) =>
        TorusOrder(n).Threes is int threes and <= MostThrees ? (int)Math.Pow(3, threes - 1) : null;

    private static SplitPolynomial? SmallFactor(SplitPolynomial f, int mostDegree, CancellationToken cancellation) =>
        SplitFactors.Small(f.Coefficients, f.N, mostDegree, cancellation) is BigInteger[] factor ? f with { Coefficients = factor } : null;

    private static BigInteger? RootOfLine(SplitPolynomial? line) => line is null ? null : Big.Mod(-line.Coefficients[0], line.N);

    private static BigInteger?[] OfQuadratics(SplitPolynomial[] quadratics, CancellationToken cancellation)
    {
        (BigInteger, BigInteger)[] discriminants =
            Array.ConvertAll(quadratics, f => (Big.MulMod(f.Coefficients[1], f.Coefficients[1], f.N) - (4 * f.Coefficients[0]), f.N));
        BigInteger?[] roots = SquareRoots.Compute(discriminants, cancellation);
        for (int i = 0; i < roots.Length; i++)
        {
            (BigInteger[] f, BigInteger n) = quadratics[i];
            roots[i] = roots[i] is BigInteger root ? Big.MulMod(root - f[1], (n + 1) >> 1, n) : null;
        }

        return roots;
    }

    /// <summary>Each round fills the lanes with tries at the cubics that are left. Any that outlast the rounds are split.</summary>
    private static BigInteger?[] OfCubics(SplitPolynomial[] cubics, CancellationToken cancellation)
    {
        var roots = new BigInteger?[cubics.Length];
        List<int> open = [.. Enumerable.Range(0, cubics.Length)];
        for (int round = 0, shift = 0; round < MostCubicRounds && open.Count > 0; round++)
        {
            int[] unsure = [.. open.Where(i => CubicTries(cubics[i].N) > 1)];
            int spare = unsure.Length == 0 ? 0 : (LaneRing.Width - (open.Count % LaneRing.Width)) % LaneRing.Width;
            int[] owners = [.. open, .. Enumerable.Range(0, spare).Select(lane => unsure[lane % unsure.Length])];
            CubicTry[] tries = Array.ConvertAll(owners, i => new CubicTry(cubics[i].Coefficients, cubics[i].N, shift++));
            BigInteger[] values = LanePowers.LucasV(Array.ConvertAll(tries, attempt => attempt.Term), cancellation);
            for (int lane = 0; lane < owners.Length; lane++)
            {
                roots[owners[lane]] ??= tries[lane].Root(values[lane]);
            }

            open.RemoveAll(i => roots[i] is not null);
        }

        foreach (int i in open)
        {
            roots[i] = RootOfLine(SmallFactor(cubics[i], 2, cancellation));
        }

        return roots;
    }

    /// <summary>The one of N ∓ 1 that 3 divides, as 3^Threes·Remaining.</summary>
    private static (int Threes, BigInteger Remaining) TorusOrder(BigInteger n) => Big.RemoveFactor(n % 3 == 1 ? n - 1 : n + 1, 3);

    /// <summary>
    /// Viète's solution, with a Lucas sequence for the cosine. For a root z of z³ − 3mz + q, y = z²/m − 2 has
    /// V₃(y) = q²/m³ − 2, and V_k undoes V₃ when 3k ≡ 1 modulo the order of the element. That order is prime to 3 always
    /// if 9 does not divide N ∓ 1, and otherwise by luck, which the substitution x = shift + 1/w draws afresh.
    /// </summary>
    private sealed class CubicTry
    {
        private readonly BigInteger _n, _shift, _lead, _second, _m, _q;

        public CubicTry(BigInteger[] f, BigInteger n, int shift)
        {
            // f(shift + 1/w)·w³ = lead·w³ + second·w² + third·w + 1, and z = 3·lead·w + second removes the square.
            (_n, _shift) = (n, shift);
            _lead = f[0] + (shift * (f[1] + (shift * (f[2] + shift))));
            _second = f[1] + (shift * ((2 * f[2]) + (3 * shift)));
            BigInteger leadThird = Times(_lead, f[2] + (3 * shift)), secondSquared = Times(_second, _second);
            _m = secondSquared - (3 * leadThird);
            _q = Times(_second, (2 * secondSquared) - (9 * leadThird)) + (27 * Times(_lead, _lead));
            BigInteger rest = TorusOrder(n).Remaining;
            Term = new Power(Over(Times(_q, _q), Times(_m, Times(_m, _m))) - 2, ((rest % 3 == 2 ? rest : 2 * rest) + 1) / 3, n);
        }

        public Power Term { get; }

        public BigInteger? Root(BigInteger y)
        {
            BigInteger z = Over(_q, Times(_m, 1 - y));
            bool isRoot = Big.Mod(Times(z, Times(z, z) - (3 * _m)) + _q, _n).IsZero;
            return isRoot && Big.Invert(z - _second, _n) is BigInteger inverse ? Big.Mod(_shift + Times(3 * _lead, inverse), _n) : null;
        }

        private BigInteger Times(BigInteger a, BigInteger b) => Big.MulMod(a, b, _n);

        private BigInteger Over(BigInteger a, BigInteger b) => Times(a, Big.Invert(b, _n).GetValueOrDefault());
    }
}
