using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.NumberTheory.Proving.Textbook;

namespace Downrun.NumberTheory.Jobs;

/// <summary>The options of a proof by their names, and which of them go together.</summary>
internal static class ProofFields
{
    public static (string Name, ProofMethod Value)[] Methods { get; } =
    [
        ("auto", ProofMethod.Auto), ("ecpp", ProofMethod.Ecpp), ("gk", ProofMethod.GoldwasserKilian), ("classical", ProofMethod.Classical),
    ];

    public static (string Name, CofactorRule Value)[] Cofactors { get; } = [("smooth", CofactorRule.Smooth), ("two", CofactorRule.Two)];

    public static (string Name, CurveCounter Value)[] Counters { get; } =
        [("auto", CurveCounter.Auto), ("schoof", CurveCounter.Schoof), ("sea", CurveCounter.Sea)];

    public static JobField[] All { get; } =
    [
        new("number", FieldType.Number, IsRequired: true),
        JobField.Format,
        JobField.Choice("method", Methods.Select(choice => choice.Name)),
        new("safe", FieldType.Flag),
        new("factors", FieldType.Numbers),
        new("seed", FieldType.Number),
        JobField.Choice("cofactor", Cofactors.Select(choice => choice.Name)),
        JobField.Choice("counter", Counters.Select(choice => choice.Name)),
        new("downTo", FieldType.Number),
        new("from", FieldType.Text) { IsDocument = true },
    ];

    public static ProofJob Parse(JobFields fields)
    {
        string text = fields.Text("number")!.Trim();
        BigInteger number = NumberExpression.Parse(text);
        Descent known = fields.Text("from") is string from ? Descent.Parse(from) : new Descent(number, [], []);
        var request = new ProofRequest(number)
        {
            Method = fields.Choice("method", Methods) ?? ProofMethod.Auto,
            Format = fields.Format ?? CertificateFormat.Json,
            Seed = (ulong?)fields.Integer("seed", 0, ulong.MaxValue),
            Cofactor = fields.Choice("cofactor", Cofactors) ?? CofactorRule.Smooth,
            Counter = fields.Choice("counter", Counters) ?? CurveCounter.Auto,
            DownTo = (ulong?)fields.Integer("downTo", 0, ulong.MaxValue),
            Safe = fields.Flag("safe"),
            KnownFactors = [.. fields.Numbers("factors").Where(factor => !factor.IsOne).Distinct().Order()],
            KnownSteps = known.Steps,
            Outline = known.Outline,
        };
        string? refusal = known.Number == number ? Refusal(request) : "from is about another number";
        return refusal is null ? new ProofJob(request) { Label = text } : throw new InputException(refusal);
    }

    /// <summary>Why no proof can be made as the request asks; null if one can.</summary>
    public static string? Refusal(ProofRequest request) => request switch
    {
        _ when !Enum.IsDefined(request.Method) || !Enum.IsDefined(request.Format) => "there is no such method or format",
        _ when !Enum.IsDefined(request.Cofactor) || !Enum.IsDefined(request.Counter) => "there is no such cofactor or counter",
        _ when !IsInRange(request.Number) || !request.KnownSteps.All(step => IsInRange(step.N)) =>
            $"a number is negative, or has more than the limit of {NumberExpression.MaxDigits:N0} digits",
        _ when !request.KnownFactors.All(factor => DividesNeighbour(factor, request.Number)) =>
            "a known factor divides neither N-1 nor N+1",
        _ when request.Outline.Any(step => step.S < 2 || step.Discriminant is > 0 or < -Discriminant.LargestMagnitude) =>
            "a step of the outline has an impossible D or s",
        { Safe: true } when FileFormat.Of(request.Format).SafePrimeRefusal is string refusal => refusal,
        { Method: ProofMethod.Classical } when FileFormat.Of(request.Format) is { MixesSteps: false } format =>
            $"{format.Title}'s format cannot mix the steps that the classical method needs; choose json",
        _ when TextbookSearch.Refusal(request) is string refusal => refusal,
        { Method: ProofMethod.GoldwasserKilian } => GoldwasserKilianSearch.Refusal(request),
        _ => null,
    };

    public static bool DividesNeighbour(BigInteger factor, BigInteger n) =>
        factor.Sign > 0 && Big.Mod(n, factor) is var rest && (rest.IsOne || rest == factor - 1);

    private static bool IsInRange(BigInteger number) => number.Sign >= 0 && NumberExpression.IsWithinLimit(number);
}
