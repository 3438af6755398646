using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.PointCounting;

internal enum CurveForm
{
    Weierstrass,
    Montgomery,
    Edwards,
}

/// <summary>A curve as it is typed. Messages name each part as the command line does.</summary>
internal sealed record CurveText(string P)
{
    public string? Modulus { get; init; }

    public CurveForm Form { get; init; }

    public string? A { get; init; }

    public string? B { get; init; }

    public string? D { get; init; }

    /// <summary>A1,A2,A3,A4,A6, in place of the other coefficients.</summary>
    public string? Weierstrass { get; init; }

    /// <summary>Puts the name of a part in front of a message about it.</summary>
    public static T Named<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException failure)
        {
            throw new InputException($"{name}: {failure.Message}");
        }
    }

    /// <exception cref="InputException">The text is no elliptic curve, or its field is too large.</exception>
    /// <exception cref="NotInvertibleException">A coefficient divides by a number that shares a factor with a composite p.</exception>
    public CurveModel Read(bool allowsComposite, CancellationToken cancellation)
    {
        GaloisField field = ReadField(allowsComposite, cancellation);
        CurveModel model = Weierstrass is null ? ReadForm(field) : ReadGeneralForm(field);
        CountLimits.CheckNotSingular(model.Curve);
        return model;
    }

    /// <summary>X,Y, perhaps in parentheses; null for O. It need not be on the curve.</summary>
    public WeierstrassPoint? ReadPoint(string text, GaloisField field) =>
        ParsePoint(text) is [var x, var y] ? new WeierstrassPoint(Evaluate("a point", x, field), Evaluate("a point", y, field)) : null;

    /// <summary>The two coordinates, or none for O.</summary>
    public static List<Expression> ParsePoint(string text)
    {
        text = text.Trim();
        bool isInfinity = text.ToUpperInvariant() is "O" or "INF" or "INFINITY";
        return isInfinity ? [] : ParseList("a point", IsEnclosed(text) ? text[1..^1] : text, 2, "X,Y");
    }

    /// <summary>The five coefficients, perhaps in brackets. In brackets two may stand alone, as PARI takes A4 and A6.</summary>
    public static List<Expression> ParseWeierstrass(string text)
    {
        const string Name = "--weierstrass", Shape = "A1,A2,A3,A4,A6";
        if (text.Trim() is not ['[', .. string inner, char last])
        {
            return ParseList(Name, text, 5, Shape);
        }

        CountLimits.Require(last == ']', $"{Name}: the list begins with '[' and does not end with ']'");
        List<Expression> items = Named(Name, () => ExpressionParser.ParseList(inner, ElementExpression.Dialect));
        return items.Count == 2 ? [.. ParseList(Name, "0,0,0", 3, Shape), .. items] : ParseList(Name, inner, 5, Shape);
    }

    // Whether the first parenthesis is closed by the last.
    private static bool IsEnclosed(string text)
    {
        int depth = 0;
        return text is ['(', .., ')'] && text[..^1].All(sign => (depth += sign == '(' ? 1 : sign == ')' ? -1 : 0) > 0);
    }

    private static List<Expression> ParseList(string name, string text, int count, string shape)
    {
        List<Expression> items = Named(name, () => ExpressionParser.ParseList(text, ElementExpression.Dialect));
        CountLimits.Require(items.Count == count, $"{name} takes {count} values with commas between them, {shape}; not {items.Count}");
        return items;
    }

    private GaloisField ReadField(bool allowsComposite, CancellationToken cancellation)
    {
        BigInteger p = Named("--p", () => NumberExpression.ParseSigned(P));
        CountLimits.Require(p >= 2, "p must be a prime");
        CountLimits.Require(p >= 5 || p == 4 || Weierstrass is not null, "p must be a prime of at least 5; --weierstrass allows 2 and 3");
        CountLimits.CheckPrime(p, allowsComposite && Modulus is null, cancellation);
        if (Modulus is null)
        {
            return GaloisField.Prime(p);
        }

        BigInteger[] modulus = Named("--modulus", () => PolynomialExpression.Parse(Modulus, p));
        BigInteger scale = modulus is [.., BigInteger lead] ? Big.Invert(lead, p)!.Value : 0;
        return CountLimits.CheckModulus(p, Array.ConvertAll(modulus, coefficient => coefficient * scale % p), cancellation);
    }

    private CurveModel ReadGeneralForm(GaloisField field)
    {
        bool isAlone = (A ?? B ?? D) is null && Form == CurveForm.Weierstrass;
        CountLimits.Require(isAlone, "--weierstrass stands in place of --a, --b, --d and --form");
        GaloisElement[] a = [.. ParseWeierstrass(Weierstrass!).Select(item => Evaluate("--weierstrass", item, field))];
        return new CurveModel(new WeierstrassCurve(a[0], a[1], a[2], a[3], a[4]));
    }

    private CurveModel ReadForm(GaloisField field)
    {
        CountLimits.Require(Form != CurveForm.Edwards || B is null, "--form edwards takes --a and --d, not --b");
        CountLimits.Require(Form == CurveForm.Edwards || D is null, "--d belongs to --form edwards");
        bool isUntyped = A is null && B is null && Form == CurveForm.Weierstrass;
        CountLimits.Require(!isUntyped, "the curve needs --a and --b, or --weierstrass");
        GaloisElement a = ReadCoefficient("--a", A, field);
        switch (Form)
        {
            case CurveForm.Montgomery:
                GaloisElement b = ReadCoefficient("--b", B ?? "1", field);
                CountLimits.CheckNotSingular(b * ((a * a) - field[4]), "b(a^2 - 4)");
                return new MontgomeryModel(a, b);
            case CurveForm.Edwards:
                GaloisElement d = ReadCoefficient("--d", D, field);
                CountLimits.CheckNotSingular(a * d * (a - d), "ad(a - d)");
                return new EdwardsModel(a, d);
            default:
                return new CurveModel(new WeierstrassCurve(a, ReadCoefficient("--b", B, field)));
        }
    }

    public GaloisElement ReadCoefficient(string name, string? text, GaloisField field)
    {
        CountLimits.Require(text is not null, $"the curve needs {name}");
        return Evaluate(name, Named(name, () => ExpressionParser.Parse(text, ElementExpression.Dialect)), field);
    }

    private GaloisElement Evaluate(string name, Expression expression, GaloisField field)
    {
        bool needsModulus = Modulus is null && ElementExpression.UsesZ(expression.Root, field.Characteristic);
        CountLimits.Require(!needsModulus, $"{name} uses z, which needs --modulus");
        return Named(name, () => ElementExpression.Evaluate(expression, field));
    }
}
