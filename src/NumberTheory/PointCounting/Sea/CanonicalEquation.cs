using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.PointCounting.Sea;

/// <summary>
/// Computes over Z the polynomial Φ_l(F, J) that ties f = l^s·(η(lτ)/η(τ))^2s to j (Morain 1995).
/// The power sums of f's conjugates are polynomials in j, which their poles determine, and Newton's
/// identities turn them into coefficients. One instance does this modulo the eight primes of a block.
/// </summary>
internal sealed class CanonicalEquation
{
    private const int Lanes = ResidueLanes.Count;

    // The lift is complete once this many primes in a row have changed no coefficient.
    private const int ConfirmingPrimes = 2;

    private readonly int _l;
    private readonly ResidueBlock[] _block;
    private readonly EulerPowers _euler;
    private readonly double[] _series;
    private readonly double[][] _powersOfJ;

    private CanonicalEquation(int l, ResidueBlock block)
    {
        _l = l;
        _block = [block];
        _series = new double[((DegreeInJ(l) * (l + 1)) + 1) * Lanes];
        _euler = new EulerPowers(block, _series.Length / Lanes);
        _powersOfJ = PowersOfJ(DegreeInJ(l));
    }

    /// <summary>The least s for which f is a function on X_0(l).</summary>
    public static int Exponent(int l) => 12 / (int)BigInteger.GreatestCommonDivisor(12, l - 1);

    public static int DegreeInJ(int l) => Exponent(l) * (l - 1) / 12;

    /// <summary>For an odd prime l. Entry [i][k] is the coefficient of F^i·J^k.</summary>
    public static BigInteger[][] Compute(int l, CancellationToken cancellation)
    {
        BigInteger[][]? rows = null;
        BigInteger modulus = BigInteger.One;
        for (int index = 0, unchanged = 0; rows is null || unchanged < ConfirmingPrimes; index++)
        {
            var block = ResidueBlock.At(index);
            double[][] residues = new CanonicalEquation(l, block).Coefficients(cancellation);
            rows ??= Array.ConvertAll(residues, row => new BigInteger[row.Length / Lanes]);
            for (int lane = 0; lane < Lanes && unchanged < ConfirmingPrimes; lane++)
            {
                unchanged = Lift(rows, modulus, residues, lane, block.Primes[lane]) ? 0 : unchanged + 1;
                modulus *= block.Primes[lane];
            }
        }

        return rows;
    }

    // One step of Garner's algorithm with signed digits. Returns whether any coefficient changed.
    private static bool Lift(BigInteger[][] rows, BigInteger modulus, double[][] residues, int lane, ulong prime)
    {
        ulong inverse = Words.ModPow((ulong)(modulus % prime), prime - 2, prime);
        bool changed = false;
        for (int i = 0; i < rows.Length; i++)
        {
            for (int k = 0; k < rows[i].Length; k++)
            {
                ulong gap = (ulong)((long)residues[i][(k * Lanes) + lane] - (long)(rows[i][k] % prime) + (2 * (long)prime));
                long digit = (long)ResidueBlock.Centre(Words.MulMod(gap, inverse, prime), prime);
                rows[i][k] += modulus * digit;
                changed |= digit != 0;
            }
        }

        return changed;
    }

    private static double[] Constant(long value) => [.. Enumerable.Repeat((double)value, Lanes)];

    // With c_k the coefficient of F^(l+1−k) and S_r the power sums: −k·c_k = Σ c_(k−r)·S_r.
    private double[][] Coefficients(CancellationToken cancellation)
    {
        double[][] sums = new double[_l + 2][], coefficients = new double[_l + 2][];
        coefficients[0] = Constant(1);
        for (int k = 1; k <= _l + 1; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            sums[k] = NegatedPowerSum(k);
            double[] total = new double[sums[k].Length];
            for (int r = 1; r <= k; r++)
            {
                AddProduct(coefficients[k - r], sums[r], total);
            }

            coefficients[k] = Scaled(total, _euler.Reciprocal(k));
        }

        Array.Reverse(coefficients);
        return coefficients;
    }

    // Only the l conjugates other than f have poles. Their r-th powers sum to l·U_l(q^−vr·E^2sr)/E^2sr,
    // where U_l keeps every l-th coefficient.
    private double[] NegatedPowerSum(int r)
    {
        int order = DegreeInJ(_l) * r, pole = order / _l, exponent = 2 * Exponent(_l) * r;
        _euler.Fill(exponent, _series.AsSpan(0, (order + 1) * Lanes));
        double[] kept = new double[(pole + 1) * Lanes], denominator = new double[kept.Length], polar = new double[kept.Length];
        Strided everyLth = new(_series.AsSpan(order % _l * Lanes), _l * Lanes);
        ResidueVectors.AddProducts(_block, everyLth, new(Constant(-_l), 0), kept, Lanes, pole + 1);
        _euler.Fill(-exponent, denominator);
        AddProduct(kept, denominator, polar);

        double[] polynomial = new double[polar.Length], minusOne = Constant(-1);
        for (int degree = pole; degree >= 0; degree--)
        {
            Span<double> rest = polar.AsSpan((pole - degree) * Lanes);
            rest[..Lanes].CopyTo(polynomial.AsSpan(degree * Lanes));
            double[] negatedLead = Scaled(rest[..Lanes], minusOne);
            ResidueVectors.AddProducts(_block, new(_powersOfJ[degree], Lanes), new(negatedLead, 0), rest, Lanes, degree + 1);
        }

        return polynomial;
    }

    // Entry k begins the series (q·j)^k, where q·j = E_4³/E^24.
    private double[][] PowersOfJ(int most)
    {
        double[] eisenstein = new double[(most + 1) * Lanes], j = new double[eisenstein.Length];
        for (int n = 0; n <= most; n++)
        {
            double cubesOfDivisors = Enumerable.Range(1, n).Where(d => n % d == 0).Sum(d => (double)d * d * d);
            Array.Fill(eisenstein, n == 0 ? 1 : 240 * cubesOfDivisors, n * Lanes, Lanes);
        }

        _euler.Fill(-24, j);
        j = Product(Product(Product(j, eisenstein), eisenstein), eisenstein);
        double[][] powers = new double[most + 1][];
        for (int k = 0; k <= most; k++)
        {
            powers[k] = k == 0 ? Constant(1) : Product(j, powers[k - 1]);
        }

        return powers;
    }

    private double[] Scaled(ReadOnlySpan<double> column, ReadOnlySpan<double> factor)
    {
        double[] scaled = new double[column.Length];
        ResidueVectors.AddProducts(_block, new(column, Lanes), new(factor, 0), scaled, Lanes, column.Length / Lanes);
        return scaled;
    }

    private double[] Product(double[] series, double[] factor)
    {
        double[] product = new double[series.Length];
        AddProduct(series, factor, product);
        return product;
    }

    // Terms of the product beyond the end of the sum are dropped.
    private void AddProduct(double[] a, double[] b, Span<double> sum)
    {
        for (int at = 0; at < Math.Min(sum.Length, a.Length + b.Length - Lanes); at += Lanes)
        {
            int first = Math.Max(0, at - b.Length + Lanes), last = Math.Min(at, a.Length - Lanes);
            Strided rising = new(a.AsSpan(first), Lanes), falling = new(b.AsSpan(at - last), -Lanes);
            ResidueVectors.AddDot(_block, rising, falling, ((last - first) / Lanes) + 1, sum[at..]);
        }
    }
}
