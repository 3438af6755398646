using System.CommandLine;
using Downrun.Client.Counting;
using Downrun.Client.Output;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;

namespace Downrun.Client.Curves;

/// <summary>The curve of a command line, and its points.</summary>
internal sealed class TypedCurve
{
    private readonly ParseResult _parsed;

    public TypedCurve(ParseResult parsed, bool allowsComposite, CancellationToken cancellation)
    {
        _parsed = parsed;
        Text = CurveOptions.Read(parsed);
        Model = Text.Curve.Read(allowsComposite, cancellation);
        Degree = Text.ReadDegree(Model);
    }

    public CountText Text { get; }

    public CurveModel Model { get; }

    /// <summary>A multiple of the degree of the curve's field.</summary>
    public int Degree { get; }

    public static UserError OffTheCurve(string point, string left, string right) =>
        UserError.BadInput($"the point {point} is not on the curve: the left side is {left}, and the right side is {right}");

    /// <summary>The point of the Weierstrass curve that the argument stands for.</summary>
    public WeierstrassPoint? ReadPoint(Argument<string> argument)
    {
        if (Text.Curve.ReadPoint(_parsed.GetRequiredValue(argument), Model.Field) is not WeierstrassPoint given)
        {
            return Model is EdwardsModel ? throw UserError.BadInput("the neutral element of an Edwards curve is 0,1") : null;
        }

        if (Model.Contains(given))
        {
            return Model.ToCurve(given);
        }

        AlgebraText text = AlgebraText.Brief;
        throw OffTheCurve(text.Of(given), text.Of(Model.LeftSide(given)), text.Of(Model.RightSide(given)));
    }

    /// <summary>For a command that prints points of the whole field.</summary>
    public void RequireModulus()
    {
        if (Degree != Model.Field.Degree)
        {
            throw UserError.BadInput($"points over the field of degree {Degree} are written in z, so they need its --modulus");
        }
    }
}
