using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>A finite point. Null stands for the point at infinity.</summary>
internal sealed record RationalPoint(Fraction X, Fraction Y);

/// <param name="Slope">Null if a point is at infinity, or the line is vertical.</param>
internal sealed record RationalSum(RationalPoint? Left, RationalPoint? Right, Fraction? Slope, RationalPoint? Sum);

/// <summary>y² + A1·xy + A3·y = x³ + A2·x² + A4·x + A6 over the rational numbers (Silverman, chapter III).</summary>
internal sealed record RationalCurve(Fraction A1, Fraction A2, Fraction A3, Fraction A4, Fraction A6)
{
    /// <summary>Of a coordinate. The digits of K·P grow as K², so without a limit a short command would never end.</summary>
    public const int MostDigits = 100_000;

    /// <summary>Mazur (1977): no rational point has a larger finite order.</summary>
    public const int LargestFiniteOrder = 12;

    public bool IsShort => A1.IsZero && A2.IsZero && A3.IsZero;

    public bool IsSingular
    {
        get
        {
            Fraction b2 = (A1 * A1) + (4 * A2), b4 = (2 * A4) + (A1 * A3), b6 = (A3 * A3) + (4 * A6);
            Fraction c4 = (b2 * b2) - (24 * b4), c6 = (36 * b2 * b4) - (b2 * b2 * b2) - (216 * b6);
            return c4 * c4 * c4 == c6 * c6;
        }
    }

    public Fraction LeftSide(RationalPoint point) => (point.Y + LinearAt(point.X)) * point.Y;

    public Fraction RightSide(RationalPoint point) => ((((point.X + A2) * point.X) + A4) * point.X) + A6;

    public RationalPoint? Negate(RationalPoint? point) => point is null ? null : point with { Y = -(point.Y + LinearAt(point.X)) };

    /// <exception cref="InputException">The sum is too long.</exception>
    public RationalSum Add(RationalPoint? p, RationalPoint? q)
    {
        if (p is null || q is null || q == Negate(p))
        {
            return new RationalSum(p, q, null, p is null || q is null ? p ?? q : null);
        }

        Fraction slope = p == q
            ? ((((3 * p.X) + (2 * A2)) * p.X) + A4 - (A1 * p.Y)) / ((2 * p.Y) + LinearAt(p.X))
            : (q.Y - p.Y) / (q.X - p.X);
        Fraction x = (slope * (slope + A1)) - A2 - p.X - q.X;
        return x.Digits < MostDigits
            ? new RationalSum(p, q, slope, Negate(new RationalPoint(x, p.Y + (slope * (x - p.X)))))
            : throw new InputException($"the x of a point on the way has more than {MostDigits:N0} digits, which is the limit");
    }

    /// <summary>The multiples on the way to scalar·point, for a scalar ≥ 0, by doubling and adding from the highest bit down.</summary>
    public IEnumerable<(BigInteger Multiplier, RationalSum Step)> Ladder(RationalPoint? point, BigInteger scalar)
    {
        (BigInteger multiplier, RationalPoint? multiple) = (1, point);
        foreach (bool bit in BitReader.FromTop(scalar).Skip(1))
        {
            RationalSum step = Add(multiple, multiple);
            yield return (multiplier *= 2, step);
            if (bit)
            {
                step = Add(step.Sum, point);
                yield return (++multiplier, step);
            }

            multiple = step.Sum;
        }
    }

    /// <summary>P, 2P, … up to the first that is O, or else up to the largest finite order.</summary>
    public List<RationalPoint?> FirstMultiples(RationalPoint? point, CancellationToken cancellation)
    {
        List<RationalPoint?> multiples = [point];
        while (multiples[^1] is not null && multiples.Count < LargestFiniteOrder)
        {
            cancellation.ThrowIfCancellationRequested();
            multiples.Add(Add(multiples[^1], point).Sum);
        }

        return multiples;
    }

    private Fraction LinearAt(Fraction x) => (A1 * x) + A3;
}
