using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Proving.Textbook;
using Downrun.NumberTheory.Vetting;

namespace Downrun.Client.Output;

/// <summary>Elements, points and equations as text. The whole form can be typed in again; the brief one is for explanations.</summary>
internal sealed class AlgebraText(bool isBrief)
{
    private const int MostBriefTerms = 16;
    private const int BriefEndTerms = 2;
    private const int MostBriefHexDigits = 40;
    private const int BriefEndDigits = 10;

    // Up to here a binary field is a classroom's, where polynomials are easier to follow than bits.
    private const int LargestDegreeWithoutHex = 8;

    public static AlgebraText Whole { get; } = new(isBrief: false);

    public static AlgebraText Brief { get; } = new(isBrief: true);

    /// <summary>In parentheses, if it is a sum.</summary>
    public static string Grouped(string text) => text.Contains(' ', StringComparison.Ordinal) ? $"({text})" : text;

    public string Of(BigInteger number) => isBrief ? Display.Digits(number) : Big.ToDecimal(number);

    public string Of(GaloisElement element)
    {
        BigInteger[] coordinates = element.Coordinates;
        bool isConstant = coordinates.Skip(1).All(coordinate => coordinate.IsZero);
        return element.Field.Characteristic == 2 && coordinates.Length > LargestDegreeWithoutHex && !isConstant
            ? Hex(coordinates)
            : Polynomial(Array.ConvertAll(coordinates, Of), "z");
    }

    public string Of(WeierstrassPoint? point) => point is null ? "O" : $"({Of(point.X)}, {Of(point.Y)})";

    public string Of(WeierstrassCurve curve) => Equation(Of(curve.A1), Of(curve.A2), Of(curve.A3), Of(curve.A4), Of(curve.A6));

    public string Of(Fraction number) => Of(number.Numerator) + (number.Denominator.IsOne ? "" : $"/{Of(number.Denominator)}");

    public string Of(RationalPoint? point) => point is null ? "O" : $"({Of(point.X)}, {Of(point.Y)})";

    public string Of(RationalCurve curve) => Equation(Of(curve.A1), Of(curve.A2), Of(curve.A3), Of(curve.A4), Of(curve.A6));

    /// <summary>Such as F_7[z]/(z^2 + 1).</summary>
    public string Of(GaloisField field) =>
        $"F_{Of(field.Characteristic)}{(field.Degree == 1 ? "" : $"[z]/({Polynomial(Array.ConvertAll(field.Modulus, Of), "z")})")}";

    /// <summary>For an even index, the polynomial in x gets its factor ψ₂.</summary>
    public string DivisionPolynomial(WeierstrassCurve curve, int index, GaloisPolynomial polynomial)
    {
        string inX = Polynomial(polynomial.Coefficients.Select(Of), "x");
        string second = Sum([Term(Of(curve.Field[2]), "y"), Term(Of(curve.A1), "x"), Term(Of(curve.A3), "")]);
        return index % 2 == 1 ? inX : index == 2 ? second : $"{Grouped(second)}*({inX})";
    }

    /// <summary>From its coefficients, lowest first.</summary>
    public string Polynomial(IEnumerable<string> coefficients, string variable)
    {
        string Monomial(int power) => power switch { 0 => "", 1 => variable, _ => $"{variable}^{power}" };
        return Sum(coefficients.Select((coefficient, power) => Term(coefficient, Monomial(power))).Reverse());
    }

    private static string Term(string coefficient, string monomial) => (coefficient, monomial) switch
    {
        ("0", _) => "",
        (_, "") => Grouped(coefficient),
        ("1", _) => monomial,
        ("-1", _) => $"-{monomial}",
        _ => $"{Grouped(coefficient)}*{monomial}",
    };

    private string Equation(string a1, string a2, string a3, string a4, string a6) =>
        $"{Sum(["y^2", Term(a1, "x*y"), Term(a3, "y")])} = {Polynomial([a6, a4, a2, "1"], "x")}";

    private string Sum(IEnumerable<string> candidates)
    {
        string[] terms = [.. candidates.Where(term => term != "")];
        terms = isBrief && terms.Length > MostBriefTerms ? [.. terms[..BriefEndTerms], "...", .. terms[^BriefEndTerms..]] : terms;
        return terms.Length == 0 ? "0" : string.Join(" + ", terms).Replace("+ -", "- ", StringComparison.Ordinal);
    }

    private string Hex(BigInteger[] bits)
    {
        static char Digit(BigInteger[] four) => "0123456789abcdef"[four.Select((bit, place) => (int)bit << place).Sum()];
        string digits = string.Concat(bits.Chunk(4).Select(Digit).Reverse()).TrimStart('0');
        bool isShortened = isBrief && digits.Length > MostBriefHexDigits;
        return isShortened ? $"0x{digits[..BriefEndDigits]}...{digits[^BriefEndDigits..]}" : $"0x{digits}";
    }
}
