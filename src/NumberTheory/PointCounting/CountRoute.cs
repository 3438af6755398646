using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting.PAdic;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>
/// The curve that is really counted, and by which method. <see cref="CountMethod.Auto"/> leaves that to
/// <see cref="CountPlan"/>.
/// </summary>
internal sealed record CountRoute(CurveEquation Curve, CountMethod Method)
{
    /// <summary>Whether <see cref="Curve"/> is another one with the same j-invariant, over the subfield that j generates.</summary>
    public bool IsOverSubfield { get; init; }

    /// <summary>A method that is asked for by name runs on the curve as it is, unless its theory fails there.</summary>
    public static CountRoute Choose(CurveEquation equation, CountMethod requested, CancellationToken cancellation)
    {
        bool choosesFreely = requested is CountMethod.Auto or CountMethod.PAdic or CountMethod.Sea;
        if (equation.FieldSize <= CountPlan.LargestTinyField && (choosesFreely || !equation.IsShort))
        {
            return new(equation, CountMethod.Naive);
        }

        if (!choosesFreely || equation.FieldDegree == 1)
        {
            return new(equation, requested);
        }

        GaloisElement j = equation.ToWeierstrass().JInvariant;
        if (j.IsZero || j.Equals(j.Field[1728]))
        {
            return new(equation, CountMethod.Formula);
        }

        int degree = j.SubfieldDegree(cancellation);
        if (degree < equation.FieldDegree)
        {
            var subfield = GaloisField.Create(equation.P, j.MinimalPolynomial(degree, cancellation));
            var smaller = CurveEquation.Of(WeierstrassCurve.WithInvariant(subfield.Z));
            return Choose(smaller, CountMethod.Auto, cancellation) with { IsOverSubfield = true };
        }

        bool takesPAdic = requested == CountMethod.Auto && new PAdicPlan(equation.P, degree).IsBest;
        return new(equation, takesPAdic ? CountMethod.PAdic : requested);
    }
}
