using System.CommandLine;
using Downrun.Client.Counting;
using Downrun.Client.Curves;
using Downrun.Client.Explaining;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Proving.Textbook;

namespace Downrun.Client.Commands;

internal static class CurveCommand
{
    private const string AddExample = "downrun curve add 88,41 29,54 --p 97 --a 2 --b 3 --explain";
    private const string LenstraExample = "downrun curve multiply 640 1,1 --p 455839 --a 5 --b -5 --explain";
    private const string OrderExample = "downrun curve order 88,41 --p 97 --a 2 --b 3 --explain";
    private const string LiftExample = "downrun curve lift 60 --p 107 --a 84 --b 33 --explain";
    private const string RationalExample = "downrun curve multiply 5 0,0 --rational --weierstrass 0,0,1,-1,0";
    private const string DivisionExample = "downrun curve division-polynomial 5 --p 19 --a 2 --b 1";
    private const string PointsExample = "downrun curve points --p 2 --modulus 'z^4+z+1' --weierstrass 1,z^4,0,0,1";

    private static readonly Argument<string> Point = new("X,Y") { Description = "A point; O is the one at infinity." };
    private static readonly Argument<string> OtherPoint = new("X2,Y2") { Description = "The other point." };
    private static readonly Argument<string> Scalar = new("K") { Description = "An integer, which may be negative." };
    private static readonly Argument<string> Abscissa = new("X") { Description = "An element of the field." };
    private static readonly Argument<string> Index = new("L") { Description = "A positive integer." };

    public static Command Create()
    {
        Command order = Subcommand("order", "Find the order of a point.", [Point], OrderExample);
        order.Add(CurveOptions.Method);
        order.Add(SharedOptions.Threads);
        JobOptions.AddTo(order);
        order.SetAction(FindOrderAsync);
        Command add = Subcommand("add", "Add two points; P may be composite.", [Point, OtherPoint], AddExample).Doing(Add);
        Command multiply =
            Subcommand("multiply", "Multiply a point by an integer; P may be composite.", [Scalar, Point], LenstraExample).Doing(Multiply);
        Array.ForEach([add, multiply, order], each => each.Add(RationalArithmetic.Rational));
        Command lift = Subcommand("lift", "Find the points that have a given x.", [Abscissa], LiftExample);
        lift.SetAction((parsed, cancellation) => Task.FromResult(Lift(parsed, cancellation)));
        var command = new Command("curve", "Compute with the points of an elliptic curve.")
        {
            add,
            multiply,
            order,
            lift,
            Subcommand("points", "List all points.", [], PointsExample).Doing(ListPoints),
            Subcommand("division-polynomial", "Print a division polynomial.", [Index], DivisionExample).Doing(PrintDivisionPolynomial),
            CmCommand.Create(),
            OrdersCommand.Create(),
        };
        return command.WithExamples(AddExample, LenstraExample, RationalExample, PointsExample);
    }

    private static Command Subcommand(string name, string description, Argument[] arguments, string example)
    {
        var command = new Command(name, description);
        Array.ForEach(arguments, command.Add);
        CurveOptions.AddTo(command);
        command.Add(Working.Explain);
        command.Add(SharedOptions.Json);
        return command.WithExamples(example);
    }

    private static Command Doing(this Command command, Action<ParseResult, CancellationToken> act)
    {
        command.SetAction((parsed, cancellation) =>
        {
            try
            {
                act(parsed, cancellation);
                return Task.FromResult(ExitCode.Success);
            }
            catch (NotInvertibleException failure)
            {
                return Task.FromResult(new CurvePrinter(parsed).PrintFactor(failure));
            }
        });
        return command;
    }

    private static void Add(ParseResult parsed, CancellationToken cancellation)
    {
        if (parsed.GetValue(RationalArithmetic.Rational))
        {
            new RationalArithmetic(parsed, cancellation).Add(Point, OtherPoint);
            return;
        }

        var typed = new TypedCurve(parsed, allowsComposite: true, cancellation);
        (WeierstrassPoint? p, WeierstrassPoint? q) = (typed.ReadPoint(Point), typed.ReadPoint(OtherPoint));
        var printer = new CurvePrinter(parsed);
        printer.Explain(() => GroupLawWorking.Sum(typed.Model, new Addition(typed.Model.Curve, p, q)));
        printer.PrintPoint(typed.Model, typed.Model.FromCurve(typed.Model.Curve.Add(p, q)));
    }

    private static void Multiply(ParseResult parsed, CancellationToken cancellation)
    {
        if (parsed.GetValue(RationalArithmetic.Rational))
        {
            new RationalArithmetic(parsed, cancellation).Multiply(ReadInteger(parsed, Scalar), Point);
            return;
        }

        var typed = new TypedCurve(parsed, allowsComposite: true, cancellation);
        (BigInteger k, WeierstrassPoint? point) = (ReadInteger(parsed, Scalar), typed.ReadPoint(Point));
        var printer = new CurvePrinter(parsed);
        var steps = new MultiplicationSteps(typed.Model, k, point);
        WeierstrassPoint? multiple;
        try
        {
            multiple = typed.Model.Curve.Multiply(point, k, cancellation, steps.Observe);
        }
        catch (NotInvertibleException)
        {
            printer.Explain(steps.Lines);
            throw;
        }

        printer.Explain(steps.Lines);
        printer.PrintPoint(typed.Model, typed.Model.FromCurve(multiple));
    }

    private static async Task<int> FindOrderAsync(ParseResult parsed, CancellationToken cancellation)
    {
        if (parsed.GetValue(RationalArithmetic.Rational))
        {
            new RationalArithmetic(parsed, cancellation).FindOrder(Point);
            return ExitCode.Success;
        }

        var typed = new TypedCurve(parsed, allowsComposite: false, cancellation);
        WeierstrassPoint? point = typed.ReadPoint(Point);
        var job = new CountJob((typed.Text with { Degree = null }).ToRequest(typed.Model, cancellation));
        await using var store = new JobStore(parsed, cancellation);
        CountResult count = await store.RunAsync(job);
        var found = OrderOfPoint.Find(typed.Model.Curve, point, count.Order, cancellation);
        var printer = new CurvePrinter(parsed);
        printer.Explain(() => CurveWorking.Order(typed.Model, point, count, found));
        printer.PrintOrder(found.Order ?? throw UserError.CouldNotFinish(found.Obstacle));
        return ExitCode.Success;
    }

    private static int Lift(ParseResult parsed, CancellationToken cancellation)
    {
        var typed = new TypedCurve(parsed, allowsComposite: false, cancellation);
        typed.RequireModulus();
        GaloisElement x = typed.Text.Curve.ReadCoefficient(Abscissa.Name, parsed.GetRequiredValue(Abscissa), typed.Model.Field);
        var lift = new PointLift(typed.Model, x, cancellation);
        var printer = new CurvePrinter(parsed);
        printer.Explain(() => LiftWorking.Lines(typed.Model, lift));
        Array.ForEach(lift.Points, point => printer.PrintPoint(typed.Model, point));
        if (lift.Points is [])
        {
            Terminal.Note($"no point of the curve has x = {AlgebraText.Brief.Of(x)}");
        }

        return lift.Points is [] ? ExitCode.Negative : ExitCode.Success;
    }

    private static void ListPoints(ParseResult parsed, CancellationToken cancellation)
    {
        var typed = new TypedCurve(parsed, allowsComposite: false, cancellation);
        typed.RequireModulus();
        WeierstrassPoint?[] points = PointList.Sorted(typed.Model, cancellation);
        var printer = new CurvePrinter(parsed);
        printer.Explain(() => CurveWorking.Points(typed.Model, cancellation));
        printer.PrintPoints(typed.Model, points);
    }

    private static void PrintDivisionPolynomial(ParseResult parsed, CancellationToken cancellation)
    {
        CurveModel model = new TypedCurve(parsed, allowsComposite: false, cancellation).Model;
        WeierstrassCurve curve = model.Curve;
        if (model.Substitution is not null)
        {
            string terms = string.Join(',', new[] { curve.A1, curve.A2, curve.A3, curve.A4, curve.A6 }.Select(AlgebraText.Whole.Of));
            throw UserError.BadInput($"division polynomials belong to a Weierstrass equation; this curve's is --weierstrass \"{terms}\"");
        }

        int index = DivisionPolynomials.CheckIndex(ReadInteger(parsed, Index), model.Field);
        DivisionRecurrence<GaloisPolynomial> polynomials = DivisionPolynomials.Of(curve, cancellation);
        GaloisPolynomial polynomial = polynomials[index];
        var printer = new CurvePrinter(parsed);
        printer.Explain(() => CurveWorking.DivisionPolynomial(model, polynomials, index));
        printer.PrintDivisionPolynomial(curve, index, polynomial);
    }

    private static BigInteger ReadInteger(ParseResult parsed, Argument<string> argument) =>
        CurveText.Named(argument.Name, () => NumberExpression.ParseSigned(parsed.GetRequiredValue(argument)));
}
