using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>The points with one x, in the form in which the curve was given. That x leaves the equation y² + Linear·y = Constant.</summary>
internal sealed class PointLift
{
    public PointLift(CurveModel model, GaloisElement x, CancellationToken cancellation)
    {
        GaloisField field = model.Field;
        X = x;
        if (field.Characteristic == 2)
        {
            (Linear, Constant) = (model.Curve.LinearAt(x), model.Curve.CubicAt(x));
            Points = Sorted(BinaryRoots(Linear, Constant, cancellation));
            return;
        }

        // Every form is quadratic in y, so three values give its coefficients.
        GaloisElement Excess(int y) => model.LeftSide(new(x, field[y])) - model.RightSide(new(x, field[y]));
        GaloisElement slope = (Excess(1) - Excess(-1)) / field[2], leading = Excess(1) - Excess(0) - slope;
        if (leading.IsZero)
        {
            return;
        }

        (Linear, Constant) = (slope / leading, -Excess(0) / leading);
        GaloisElement half = Linear / field[2];
        Square = Constant + (half * half);
        SquareRoot = new TonelliShanks(Square, cancellation);
        Points = SquareRoot.Root is GaloisElement root ? Sorted([root - half, -root - half]) : [];
    }

    public GaloisElement X { get; }

    /// <summary>Null, like the constant, where y drops out of an Edwards curve's equation.</summary>
    public GaloisElement? Linear { get; }

    public GaloisElement? Constant { get; }

    /// <summary>The value of (y + Linear/2)². Null, like its root, in characteristic 2.</summary>
    public GaloisElement? Square { get; }

    public TonelliShanks? SquareRoot { get; }

    /// <summary>By rising y.</summary>
    public WeierstrassPoint[] Points { get; } = [];

    // With y = h·w the equation is w² + w = c. It has a root if c has trace 0, which any element of trace 1 gives (IEEE 1363, A.4.7).
    private static GaloisElement[] BinaryRoots(GaloisElement linear, GaloisElement constant, CancellationToken cancellation)
    {
        GaloisField field = linear.Field;
        if (linear.IsZero)
        {
            return [constant.Power(field.Size / 2, cancellation)];
        }

        GaloisElement c = constant / (linear * linear), w = field[0], partialTrace = c;
        GaloisElement traceOne = Enumerable.Range(0, field.Degree).Select(field.PowerOfZ).First(power => power.Trace().IsOne);
        for (int i = 1; i < field.Degree; i++)
        {
            w = (w * w) + (partialTrace * partialTrace * traceOne);
            partialTrace = (partialTrace * partialTrace) + c;
        }

        return partialTrace.IsZero ? [linear * w, linear * (w + field[1])] : [];
    }

    private WeierstrassPoint[] Sorted(GaloisElement[] ys) =>
        [.. ys.Distinct().OrderBy(y => y.Index).Select(y => new WeierstrassPoint(X, y))];
}
