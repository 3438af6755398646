using System.CommandLine;
using Downrun.Client.Counting;
using Downrun.Client.Explaining;
using Downrun.Client.Output;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Proving.Textbook;

namespace Downrun.Client.Curves;

/// <summary>The <c>curve</c> commands under <c>--rational</c>.</summary>
internal sealed class RationalArithmetic(ParseResult parsed, CancellationToken cancellation)
{
    private readonly RationalCurve _curve = ReadCurve(CurveOptions.ReadWithoutField(parsed));
    private readonly CurvePrinter _printer = new(parsed);

    public static Option<bool> Rational { get; } = new("--rational") { Description = "Work over the rational numbers, in place of --p." };

    public void Add(Argument<string> left, Argument<string> right)
    {
        RationalSum sum = _curve.Add(ReadPoint(left), ReadPoint(right));
        _printer.Explain(() => RationalWorking.Sum(_curve, sum));
        _printer.PrintPoint(sum.Sum);
    }

    public void Multiply(BigInteger scalar, Argument<string> argument)
    {
        RationalPoint? point = scalar.Sign < 0 ? _curve.Negate(ReadPoint(argument)) : ReadPoint(argument);
        List<(BigInteger Multiplier, RationalSum Step)> steps = [];
        foreach ((BigInteger, RationalSum) step in _curve.Ladder(point, BigInteger.Abs(scalar)))
        {
            cancellation.ThrowIfCancellationRequested();
            steps.Add(step);
        }

        _printer.Explain(() => RationalWorking.Multiple(_curve, point, steps));
        _printer.PrintPoint(steps is [.., var last] ? last.Step.Sum : scalar.IsZero ? null : point);
    }

    public void FindOrder(Argument<string> argument)
    {
        List<RationalPoint?> multiples = _curve.FirstMultiples(ReadPoint(argument), cancellation);
        _printer.Explain(() => RationalWorking.Order(_curve, multiples));
        _printer.PrintOrder(multiples[^1] is null ? multiples.Count : null);
    }

    private static RationalCurve ReadCurve(CurveText text)
    {
        RationalCurve curve = text switch
        {
            { Form: not CurveForm.Weierstrass } or { D: not null } =>
                throw UserError.BadInput("--rational takes a Weierstrass equation, and neither --form nor --d"),
            { Weierstrass: null, A: string a, B: string b } => new(0, 0, 0, ReadNumber("--a", a), ReadNumber("--b", b)),
            { Weierstrass: string list, A: null, B: null } when Evaluate("--weierstrass", CurveText.ParseWeierstrass(list)) is var a =>
                new(a[0], a[1], a[2], a[3], a[4]),
            _ => throw UserError.BadInput("the curve needs either --a and --b, or --weierstrass"),
        };
        return curve.IsSingular ? throw UserError.BadInput("the curve is singular: its discriminant is 0") : curve;
    }

    private static Fraction ReadNumber(string name, string text) =>
        CurveText.Named(name, () => FractionExpression.Evaluate(ExpressionParser.Parse(text)));

    private static List<Fraction> Evaluate(string name, List<Expression> items) =>
        CurveText.Named(name, () => items.ConvertAll(FractionExpression.Evaluate));

    private RationalPoint? ReadPoint(Argument<string> argument)
    {
        if (Evaluate("a point", CurveText.ParsePoint(parsed.GetRequiredValue(argument))) is not [Fraction x, Fraction y])
        {
            return null;
        }

        var point = new RationalPoint(x, y);
        (Fraction left, Fraction right) = (_curve.LeftSide(point), _curve.RightSide(point));
        AlgebraText text = AlgebraText.Brief;
        return left == right ? point : throw TypedCurve.OffTheCurve(text.Of(point), text.Of(left), text.Of(right));
    }
}
