using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.Curves;

/// <summary>One use of the chord-and-tangent rule, with the values that a learner would write down.</summary>
internal sealed class Addition
{
    public Addition(WeierstrassCurve curve, WeierstrassPoint? left, WeierstrassPoint? right)
    {
        (Left, Right) = (left, right);
        if (left is null || right is null)
        {
            Sum = left ?? right;
            return;
        }

        (GaloisElement x, GaloisElement y) = left;
        HaveSameX = x.Equals(right.X);

        // Modulo a composite, points with one x may be equal for one prime and opposite for another. This run then has no inverse.
        GaloisElement run = HaveSameX ? y + right.Y + curve.LinearAt(x) : right.X - x;
        if (run.IsZero)
        {
            return;
        }

        GaloisElement rise = HaveSameX ? ((x + x + x + curve.A2 + curve.A2) * x) + curve.A4 - (curve.A1 * y) : right.Y - y;
        (Rise, Run, InverseOfRun) = (rise, run, run.TryInvert());
        if (InverseOfRun is not null)
        {
            Slope = rise * InverseOfRun;
            GaloisElement third = (Slope * (Slope + curve.A1)) - curve.A2 - x - right.X;
            Sum = new WeierstrassPoint(third, (Slope * (x - third)) - y - curve.LinearAt(third));
        }
    }

    public WeierstrassPoint? Left { get; }

    public WeierstrassPoint? Right { get; }

    public bool HaveSameX { get; }

    public bool IsTangent => HaveSameX && Left!.Y.Equals(Right!.Y);

    /// <summary>The slope's numerator. Null, like the denominator, if a point is at infinity or the line is vertical.</summary>
    public GaloisElement? Rise { get; }

    public GaloisElement? Run { get; }

    public GaloisElement? InverseOfRun { get; }

    public GaloisElement? Slope { get; }

    public WeierstrassPoint? Sum { get; }

    /// <summary>The denominator, if it shares a factor with a composite modulus. There is no sum then.</summary>
    public GaloisElement? Obstacle => InverseOfRun is null ? Run : null;
}
