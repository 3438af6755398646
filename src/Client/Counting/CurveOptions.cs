using System.CommandLine;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.PointCounting;

namespace Downrun.Client.Counting;

/// <summary>The options that give a curve, and those that say how to count it.</summary>
internal static class CurveOptions
{
    private static readonly Option<string> P = new("--p")
    {
        HelpName = "P",
        Description = "The field's characteristic, a prime; 2 and 3 need --weierstrass.",
    };

    private static readonly Option<string> A = Text("--a", "A", "The coefficient a; it may be negative or a fraction.");
    private static readonly Option<string> B = Text("--b", "B", "The coefficient b; in Montgomery form 1 by default.");
    private static readonly Option<string> D = Text("--d", "D", "The coefficient d of the Edwards form.");

    private static readonly Option<string> Weierstrass = Text(
        "--weierstrass",
        "LIST",
        "A1,A2,A3,A4,A6 of y^2 + A1*xy + A3*y = x^3 + A2*x^2 + A4*x + A6, perhaps in brackets, in place of --a and --b.");

    private static readonly Option<string> Modulus =
        Text("--modulus", "POLY", "An irreducible polynomial in z; the coefficients may then use z.");

    private static readonly Option<string> Degree = Text("--degree", "N", "Count over the field of P^N elements.");

    private static readonly Choice<CurveForm> Form = new(
        "--form",
        "The equation: y^2 = x^3 + ax + b (the default), by^2 = x^3 + ax^2 + x, or ax^2 + y^2 = 1 + dx^2y^2.",
        CountJob.Forms);

    public static Choice<CountMethod> Method { get; } = new("--method", "How to count.", CountJob.Methods);

    /// <summary>For the commands that take a field and no curve.</summary>
    public static Option<string> Prime { get; } = new("--p") { HelpName = "P", Description = "A prime from 5 up.", Required = true };

    public static Option<bool> Group { get; } = new("--group") { Description = "Also find the group's structure." };

    /// <summary>All but <see cref="Method"/> and <see cref="Group"/>.</summary>
    public static void AddTo(Command command) => Array.ForEach<Option>([P, A, B, D, Weierstrass, Form, Modulus, Degree], command.Add);

    public static CountText Read(ParseResult parsed)
    {
        CurveText curve = ReadEquation(parsed, parsed.GetValue(P) ?? throw UserError.BadInput("the curve needs --p, its field's prime"));
        return new CountText(curve)
        {
            Degree = parsed.GetValue(Degree),
            Method = Method.Read(parsed) ?? CountMethod.Auto,
            WantsGroup = parsed.GetValue(Group),
        };
    }

    /// <summary>For a curve over the rational numbers.</summary>
    public static CurveText ReadWithoutField(ParseResult parsed) =>
        Array.Find<Option>([P, Modulus, Degree, Method], option => parsed.GetResult(option) is not null) is Option given
            ? throw UserError.BadInput($"{given.Name} belongs to a finite field, and not to --rational")
            : ReadEquation(parsed, p: "");

    public static BigInteger ReadPrime(ParseResult parsed, CancellationToken cancellation)
    {
        BigInteger p = parsed.Number(Prime)!.Value;
        CountLimits.Require(p >= 5, "p must be a prime of at least 5");
        CountLimits.CheckPrime(p, allowsComposite: false, cancellation);
        return p;
    }

    private static CurveText ReadEquation(ParseResult parsed, string p) => new(p)
    {
        Modulus = parsed.GetValue(Modulus),
        Form = Form.Read(parsed) ?? CurveForm.Weierstrass,
        A = parsed.GetValue(A),
        B = parsed.GetValue(B),
        D = parsed.GetValue(D),
        Weierstrass = parsed.GetValue(Weierstrass),
    };

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };
}
