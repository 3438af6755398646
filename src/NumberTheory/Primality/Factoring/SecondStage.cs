using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Polynomials;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// Looks for one more prime in a point's order (Montgomery 1987). A prime m·D ± j kills the point modulo p where the giant
/// step m·D and the baby step j have the same x, so p divides the product of the differences of their x.
/// </summary>
internal sealed class SecondStage
{
    /// <summary>An inversion then costs little beside the ten products that each step takes.</summary>
    private const int StepsPerInversion = 128;

    /// <summary>Bounds the memory of the giant steps. Each further batch costs a new remainder tree.</summary>
    private const int MostGiantsPerBaby = 12;

    private readonly MontgomeryCurves _curves;
    private readonly LaneRing _ring;
    private readonly XPoint _point;
    private readonly StepPlan _plan;
    private readonly CancellationToken _cancellation;
    private readonly List<(XPoint Point, LaneValue Prefix)> _buffers = [];

    /// <summary>For each lane, a product of Z coordinates that had no inverse: a step itself reached the neutral point.</summary>
    private readonly BigInteger?[] _nonUnits;

    private SecondStage(MontgomeryCurves curves, XPoint point, StepPlan plan, CancellationToken cancellation)
    {
        (_curves, _ring, _point, _plan, _cancellation) = (curves, curves.Ring, point, plan, cancellation);
        _nonUnits = new BigInteger?[_ring.Count];
    }

    /// <summary>For each lane, a residue that shares with the modulus the factors that the stretch has caught.</summary>
    public static BigInteger[] Run(
        MontgomeryCurves curves, XPoint point, StageBounds bounds, Stretch stretch, CancellationToken cancellation)
    {
        if (stretch.UpTo <= bounds.First)
        {
            return [];
        }

        var plan = StepPlan.For(bounds, stretch with { Above = Math.Max(stretch.Above, bounds.First) }, curves.Modulus.GetBitLength());
        var stage = new SecondStage(curves, point, plan, cancellation);
        BigInteger[] products = plan.UsesPolynomials ? stage.MultiplyAllPairs() : stage.MultiplyPrimePairs();
        return [.. products.Select((product, lane) => stage._nonUnits[lane] ?? product)];
    }

    /// <summary>One product for each pair of steps that stands for a prime, or for two.</summary>
    private BigInteger[] MultiplyPrimePairs()
    {
        LaneValue[] babies = [.. Abscissas(BabySteps()).Select(Keep)];
        LaneValue product = _ring.NewConstant(1), difference = _ring.New();
        int row = 0;
        foreach (LaneValue giant in Abscissas(GiantSteps()))
        {
            foreach (ushort baby in _plan.PrimePairs[row++])
            {
                _ring.Subtract(difference, giant, babies[baby]);
                _ring.Multiply(product, product, difference);
            }
        }

        return _ring.Store(product);
    }

    /// <summary>All pairs at once, as a resultant, in time that grows with the square root of the bound.</summary>
    private BigInteger[] MultiplyAllPairs()
    {
        var field = new Field(_curves.Modulus);
        BigInteger[][] babies = [.. Abscissas(BabySteps()).Select(_ring.Store)];
        BigInteger[] products = [.. Enumerable.Repeat(BigInteger.One, _ring.Count)];
        foreach (BigInteger[][] giants in Abscissas(GiantSteps()).Select(_ring.Store).Chunk(MostGiantsPerBaby * babies.Length))
        {
            for (int lane = 0; lane < products.Length; lane++)
            {
                BigInteger resultant = RootDifferences.Multiply(field, Column(babies, lane), Column(giants, lane), _cancellation);
                products[lane] = Big.MulMod(products[lane], resultant, _curves.Modulus);
            }
        }

        return products;

        static BigInteger[] Column(BigInteger[][] rows, int lane) => Array.ConvertAll(rows, row => row[lane]);
    }

    private IEnumerable<XPoint> BabySteps()
    {
        // The point before the first is its negative, which has the same x.
        IEnumerable<XPoint> odd = Progression(_curves.Multiple(_point, 1), _curves.Multiple(_point, 1), _curves.Multiple(_point, 2));
        return odd.Take((_plan.Stride / 4) + 1).Where((_, index) => _plan.IsBabyStep((2 * index) + 1));
    }

    private IEnumerable<XPoint> GiantSteps()
    {
        XPoint stride = _curves.Multiple(_point, _plan.Stride);
        XPoint first = _curves.Multiple(stride, _plan.FirstGiant), second = _curves.Multiple(stride, _plan.FirstGiant + 1);
        return Progression(first, second, stride).Prepend(first).Take(_plan.GiantCount);
    }

    /// <summary>The current point, and those that follow it by the stride. Each holds until the next is asked for.</summary>
    private IEnumerable<XPoint> Progression(XPoint previous, XPoint current, XPoint stride)
    {
        for (XPoint next = _curves.NewPoint(); ; (previous, current, next) = (current, next, previous))
        {
            SafePoint.Reach(_cancellation);
            yield return current;
            _curves.Add(next, current, stride, previous);
        }
    }

    /// <summary>X/Z of each point. A value holds until the next is asked for.</summary>
    private IEnumerable<LaneValue> Abscissas(IEnumerable<XPoint> points)
    {
        using IEnumerator<XPoint> source = points.GetEnumerator();
        for (int count = Fill(source); count > 0; count = Fill(source))
        {
            DivideByZ(count);
            for (int i = 0; i < count; i++)
            {
                SafePoint.Reach(_cancellation);
                yield return _buffers[i].Point.X;
            }
        }
    }

    private int Fill(IEnumerator<XPoint> source)
    {
        int count = 0;
        for (; count < StepsPerInversion && source.MoveNext(); count++)
        {
            if (count == _buffers.Count)
            {
                _buffers.Add((_curves.NewPoint(), _ring.New()));
            }

            _curves.Copy(_buffers[count].Point, source.Current);
        }

        return count;
    }

    /// <summary>Montgomery's trick: one inversion, and four products for each point.</summary>
    private void DivideByZ(int count)
    {
        _ring.Copy(_buffers[0].Prefix, _buffers[0].Point.Z);
        for (int i = 1; i < count; i++)
        {
            _ring.Multiply(_buffers[i].Prefix, _buffers[i - 1].Prefix, _buffers[i].Point.Z);
        }

        LaneValue inverse = _buffers[count - 1].Prefix;
        _ring.Load(inverse, [.. _ring.Store(inverse).Select(Invert)]);
        for (int i = count - 1; i > 0; i--)
        {
            (XPoint point, LaneValue earlier) = (_buffers[i].Point, _buffers[i - 1].Prefix);
            _ring.Multiply(earlier, earlier, inverse);
            _ring.Multiply(point.X, point.X, earlier);
            _ring.Multiply(inverse, inverse, point.Z);
        }

        _ring.Multiply(_buffers[0].Point.X, _buffers[0].Point.X, inverse);
    }

    private BigInteger Invert(BigInteger value, int lane)
    {
        BigInteger? inverse = Big.Invert(value, _curves.Modulus);
        _nonUnits[lane] ??= inverse is null ? value : null;
        return inverse ?? 0;
    }

    private LaneValue Keep(LaneValue value)
    {
        LaneValue copy = _ring.New();
        _ring.Copy(copy, value);
        return copy;
    }
}
