using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Curves;

/// <summary>A point (X/Z², Y/Z³) in each lane.</summary>
internal readonly record struct LanePoint(LaneValue X, LaneValue Y, LaneValue Z);

/// <summary>A part of a scalar multiplication: the windows that begin at the bits from Lowest to below Above.</summary>
/// <param name="Sum">What the windows above have made; null if there are none.</param>
internal sealed record LaneStretch(int Above, int Lowest, LanePoint? Sum);

/// <summary>
/// Scalar multiplication on one curve y² = x³ + ax + b per lane, in Jacobian coordinates (Cohen, Miyaji and Ono 1998).
/// No formula tests for special cases. Instead each Z is a multiple of every Z that went in, and of the denominator
/// that the affine formula would invert. So a result whose Z is prime to N is right modulo every prime factor of N.
/// </summary>
internal sealed class LaneCurves(LaneRing ring, LaneValue a)
{
    private readonly LaneValue[] _scratch = [ring.New(), ring.New(), ring.New(), ring.New(), ring.New(), ring.New()];

    /// <summary>The multiples by positive scalars. The coordinates of both points weigh at most 9.</summary>
    /// <param name="stretch">Does only the windows at these bit positions. Null for all.</param>
    public LanePoint Multiply(LanePoint point, BigInteger[] scalars, CancellationToken cancellation, LaneStretch? stretch = null)
    {
        int length = scalars.Max(scalar => (int)scalar.GetBitLength());
        int window = length < 100 ? 3 : length < 400 ? 4 : length < 1200 ? 5 : length < 4000 ? 6 : 7;
        (int above, int lowest) = (stretch?.Above ?? int.MaxValue, stretch?.Lowest ?? 0);
        LanePoint[] table = OddMultiples(point, 1 << (window - 1));

        // An even scalar is an odd one plus a correction. For k = Q − 1, a correction of ±1 would run into a special case.
        int[] corrections = Array.ConvertAll(scalars, scalar => !scalar.IsEven ? 0 : scalar <= 6 ? -1 : 3);
        BitReader[] bits = [.. scalars.Select((scalar, lane) => new BitReader(scalar - corrections[lane]))];
        LanePoint sum = stretch?.Sum ?? NewPoint(), term = NewPoint();
        int[] digits = new int[scalars.Length];

        // Joye and Tunstall's recoding (2009) has only odd digits, so all lanes add in step.
        int top = (length - 1) / window * window;
        for (int position = Math.Min(top, (above - 1) / window * window); position >= lowest; position -= window)
        {
            SafePoint.Reach(cancellation);
            for (int lane = 0; lane < digits.Length; lane++)
            {
                digits[lane] = (bits[lane].Window(position, window + 1) | 1) - (position == top ? 0 : 1 << window);
            }

            Pick(position == top ? sum : term, table, digits);
            if (position != top)
            {
                Double(sum, window);
                Add(sum, sum, term);
            }
        }

        if (lowest > 0)
        {
            return sum;
        }

        Pick(term, table, corrections);
        Add(term, sum, term);
        Select(sum, Array.ConvertAll(scalars, scalar => scalar.IsEven ? term : sum));
        return sum;
    }

    /// <summary>X·z² and Y·z³.</summary>
    public void Rescale(LaneValue x, LaneValue y, LanePoint point, LaneValue z)
    {
        ring.Square(x, z);
        ring.Multiply(y, x, z);
        ring.Multiply(x, x, point.X);
        ring.Multiply(y, y, point.Y);
    }

    private LanePoint NewPoint() => new(ring.New(), ring.New(), ring.New());

    private LanePoint[] OddMultiples(LanePoint point, int count)
    {
        LanePoint twice = NewPoint();
        Select(twice, [.. Enumerable.Repeat(point, ring.Count)]);
        Double(twice, 1);
        var table = new LanePoint[count];
        table[0] = point;
        for (int i = 1; i < count; i++)
        {
            Add(table[i] = NewPoint(), table[i - 1], twice);
        }

        return table;
    }

    private void Pick(LanePoint result, LanePoint[] table, int[] digits)
    {
        Span<LanePoint> sources = stackalloc LanePoint[digits.Length];
        Span<int> signs = stackalloc int[digits.Length];
        for (int lane = 0; lane < digits.Length; lane++)
        {
            sources[lane] = table[Math.Abs(digits[lane]) / 2];
            signs[lane] = Math.Sign(digits[lane]);
        }

        Select(result, sources);
        ring.Scale(result.Y, result.Y, signs);
    }

    private void Select(LanePoint result, ReadOnlySpan<LanePoint> sources)
    {
        Span<LaneValue> xs = stackalloc LaneValue[sources.Length];
        Span<LaneValue> ys = stackalloc LaneValue[sources.Length];
        Span<LaneValue> zs = stackalloc LaneValue[sources.Length];
        for (int lane = 0; lane < sources.Length; lane++)
        {
            (xs[lane], ys[lane], zs[lane]) = sources[lane];
        }

        ring.Select(result.X, xs);
        ring.Select(result.Y, ys);
        ring.Select(result.Z, zs);
    }

    /// <summary>Doubles in place, carrying aZ⁴ from one round to the next. Each round multiplies Z by 2Y.</summary>
    private void Double(LanePoint point, int times)
    {
        (LaneValue x, LaneValue y, LaneValue z) = point;
        LaneValue aZ4 = _scratch[0], slope = _scratch[1], y2 = _scratch[2], y4 = _scratch[3], xy2 = _scratch[4];
        ring.Square(aZ4, z);
        ring.Square(aZ4, aZ4);
        ring.Multiply(aZ4, aZ4, a);
        for (int round = 1; round <= times; round++)
        {
            ring.Square(slope, x);
            ring.Combine(slope, 3, slope, round == 1 ? 1 : 4, aZ4);
            ring.Multiply(z, y, z);
            ring.Add(z, z, z);
            ring.Square(y2, y);
            ring.Square(y4, y2);
            ring.Multiply(xy2, x, y2);
            ring.Square(x, slope);
            ring.Combine(x, 1, x, -8, xy2);
            ring.Combine(xy2, 4, xy2, -1, x);
            ring.Multiply(y, slope, xy2);
            ring.Combine(y, 1, y, -8, y4);
            if (round < times)
            {
                // The new aZ⁴ is 16Y⁴·aZ⁴. From here on the value holds a quarter of it, which keeps its weight at 1.
                ring.Combine(y4, round == 1 ? 4 : 16, y4, 0, y4);
                ring.Multiply(aZ4, aZ4, y4);
            }
        }
    }

    /// <summary>Z becomes Z₁Z₂H, where H is the difference of the two x, scaled.</summary>
    private void Add(LanePoint result, LanePoint p, LanePoint q)
    {
        LaneValue u = _scratch[0], h = _scratch[1], s = _scratch[2], r = _scratch[3], t = _scratch[4], h3 = _scratch[5];
        Rescale(u, s, p, q.Z);
        Rescale(h, r, q, p.Z);
        ring.Subtract(h, h, u);
        ring.Subtract(r, r, s);
        ring.Multiply(result.Z, p.Z, q.Z);
        ring.Multiply(result.Z, result.Z, h);
        ring.Square(t, h);
        ring.Multiply(h3, t, h);
        ring.Multiply(u, u, t);
        ring.Square(t, r);
        ring.Subtract(t, t, h3);
        ring.Combine(result.X, 1, t, -2, u);
        ring.Subtract(u, u, result.X);
        ring.Multiply(u, u, r);
        ring.Multiply(s, s, h3);
        ring.Subtract(result.Y, u, s);
    }
}
