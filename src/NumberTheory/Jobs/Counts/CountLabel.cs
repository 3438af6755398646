using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;

namespace Downrun.NumberTheory.Jobs;

/// <summary>How lists show a count: its field, its curve, and the options that are not the default.</summary>
internal static class CountLabel
{
    private const int LongestValue = 12;
    private const int EndLength = 4;

    /// <summary>Such as "p=19^2 a=2 b=-1 schoof". Long values are shortened.</summary>
    public static string Of(CountRequest request)
    {
        CurveEquation curve = request.Curve;
        string?[] parts =
        [
            $"p={Shorten(Big.ToDecimal(curve.P))}{(request.Degree > 1 ? $"^{request.Degree}" : "")}",
            curve.IsShort
                ? $"a={Show(curve.A)} b={Show(curve.B)}"
                : $"[{string.Join(',', curve.LongTerms.Append(curve.A).Append(curve.B).Select(Show))}]",
            curve.FieldDegree > 1 ? $"mod {Show(curve.Modulus)}" : null,
            request.Method == CountMethod.Auto ? null : request.Method.Name(),
            request.WantsGroup ? "group" : null,
        ];
        return string.Join(' ', parts.OfType<string>());

        string Show(BigInteger[] polynomial) => Shorten(Polynomial(polynomial, curve.P));
    }

    public static string Polynomial(BigInteger[] coefficients, BigInteger p)
    {
        IEnumerable<string> terms = coefficients.Index().Reverse()
            .Where(term => !term.Item.IsZero)
            .Select(term => Term(2 * term.Item > p ? term.Item - p : term.Item, term.Index));
        return string.Concat(terms).TrimStart('+') is { Length: > 0 } text ? text : "0";
    }

    private static string Term(BigInteger coefficient, int power)
    {
        string size = Big.ToDecimal(BigInteger.Abs(coefficient));
        string variable = power > 1 ? $"z^{power}" : "z";
        return (coefficient.Sign < 0 ? "-" : "+") + (power == 0 ? size : size == "1" ? variable : $"{size}*{variable}");
    }

    private static string Shorten(string text) => text.Length <= LongestValue ? text : $"{text[..EndLength]}...{text[^EndLength..]}";
}
