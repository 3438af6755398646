using System.CommandLine;
using Downrun.Client.Explaining;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Proving.Textbook;

namespace Downrun.Client.Curves;

/// <summary>The results of the <c>curve</c> commands, as text that can be typed in again, or as JSON lines.</summary>
internal sealed class CurvePrinter(ParseResult parsed)
{
    private const string Infinity = "O, the point at infinity";

    private static readonly AlgebraText Text = AlgebraText.Whole;

    private readonly bool _asJson = parsed.GetValue(SharedOptions.Json);

    public void Explain(Func<IEnumerable<string>> lines)
    {
        if (parsed.GetValue(Working.Explain))
        {
            Working.Print(lines(), _asJson);
        }
    }

    public void PrintPoint(CurveModel model, WeierstrassPoint? point) => PrintPoint(
        point is null ? null : (Text.Of(point.X), Text.Of(point.Y)),
        model is EdwardsModel ? "a point at infinity, which is not the neutral element" : Infinity);

    public void PrintPoint(RationalPoint? point) => PrintPoint(point is null ? null : (Text.Of(point.X), Text.Of(point.Y)), Infinity);

    public void PrintPoints(CurveModel model, WeierstrassPoint?[] points)
    {
        Array.ForEach(points, point => PrintPoint(model, point));
        if (!_asJson)
        {
            Terminal.Note(Display.Count(points.Length, "point"));
        }
    }

    /// <param name="order">Null if it is infinite.</param>
    public void PrintOrder(BigInteger? order)
    {
        if (!_asJson)
        {
            Terminal.VerbatimResult(order is null ? "infinite" : Big.ToDecimal(order.Value));
        }
        else if (order is BigInteger finite)
        {
            JsonLine.Print(json => json.WriteBig("order", finite));
        }
        else
        {
            JsonLine.Print(json => json.WriteBoolean("infinite", true));
        }
    }

    public void PrintCurve(WeierstrassCurve curve, BigInteger order)
    {
        if (!_asJson)
        {
            Terminal.VerbatimResult($"{Text.Of(curve)} has {Big.ToDecimal(order)} points and j = {Text.Of(curve.JInvariant)}");
            return;
        }

        JsonLine.Print(json =>
        {
            json.WriteBig("order", order);
            json.WriteString("a", Text.Of(curve.A4));
            json.WriteString("b", Text.Of(curve.A6));
            json.WriteString("j", Text.Of(curve.JInvariant));
        });
    }

    public void PrintDivisionPolynomial(WeierstrassCurve curve, int index, GaloisPolynomial polynomial)
    {
        string whole = Text.DivisionPolynomial(curve, index, polynomial);
        if (!_asJson)
        {
            Terminal.Result($"psi_{index} = {whole}");
            return;
        }

        JsonLine.Print(json =>
        {
            json.WriteNumber("index", index);
            json.WriteString("polynomial", whole);
            json.WriteNumber("degree", polynomial.Coefficients.Length - 1);
            json.WriteStartArray("coefficients");
            Array.ForEach(polynomial.Coefficients, term => json.WriteStringValue(Text.Of(term)));
            json.WriteEndArray();
        });
    }

    /// <summary>Returns the exit code.</summary>
    public int PrintFactor(NotInvertibleException failure)
    {
        BigInteger n = failure.Divisor.Field.Characteristic, denominator = failure.Divisor.Index;
        BigInteger factor = failure.Factor
            ?? throw UserError.BadInput("modulo this composite, the change to a Weierstrass curve divides by 0");
        if (_asJson)
        {
            JsonLine.Print(json =>
            {
                json.WriteBig("factor", factor);
                json.WriteBig("denominator", denominator);
            });
        }
        else
        {
            string cause = $"the denominator {Display.Digits(denominator)} has no inverse";
            Terminal.Result($"{Display.Digits(n)} has the factor {Big.ToDecimal(factor)}: {cause}");
        }

        return ExitCode.Negative;
    }

    private void PrintPoint((string X, string Y)? point, string infinity)
    {
        if (!_asJson)
        {
            Terminal.VerbatimResult(point is var (x, y) ? $"({x}, {y})" : infinity);
            return;
        }

        JsonLine.Print(json =>
        {
            if (point is null)
            {
                json.WriteBoolean("infinity", true);
                return;
            }

            json.WriteString("x", point.Value.X);
            json.WriteString("y", point.Value.Y);
        });
    }
}
