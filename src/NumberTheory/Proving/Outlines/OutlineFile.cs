using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Proving.Outlines;

/// <summary>The text of an outline: a title, the number, and "D s t" for each step.</summary>
internal static class OutlineFile
{
    private const string Title = "downrun-outline";
    private const int Version = 1;

    public static bool Recognises(string head) => head.TrimStart().StartsWith(Title, StringComparison.Ordinal);

    /// <param name="number">As an expression or in digits.</param>
    public static string Write(string number, IEnumerable<OutlineStep> steps) => string.Concat(
        steps.Select(step => FormattableString.Invariant($"{step.Discriminant} {Big.ToDecimal(step.S)} {step.TraceResidue}\n"))
            .Prepend($"{Title} {Version}\n{number}\n"));

    /// <exception cref="FormatException">A line cannot be read.</exception>
    public static Descent Read(TextReader text)
    {
        FieldLine[] lines = [.. FieldLine.ReadAll(text)];
        if (lines[0].Fields is not [Title, var version] || version != $"{Version}")
        {
            throw lines[0].Error($"expected '{Title} {Version}'; a newer version of Downrun may have written this");
        }

        FieldLine number = lines.ElementAtOrDefault(1) ?? throw lines[0].Error("the number is missing below it");
        try
        {
            string written = string.Join(' ', number.Fields);
            return new Descent(NumberExpression.Parse(written), Array.ConvertAll(lines[2..], StepOf), []) { Expression = written };
        }
        catch (InputException failure)
        {
            throw number.Error(failure.Message);
        }
    }

    private static OutlineStep StepOf(FieldLine line)
    {
        if (line.Fields.Length != 3)
        {
            throw line.Error("a step is three integers: D, s, and t modulo 1000003");
        }

        (BigInteger discriminant, BigInteger s, BigInteger residue) = (line.Integer(0), line.Integer(1), line.Integer(2));
        return residue < 0 || residue >= OutlineStep.Modulus ? throw line.Error("t must be reduced modulo 1000003, from 0 up")
            : discriminant.IsZero && residue != 0 && residue != 2 ? throw line.Error("with D = 0, t must be 2 for N-1 or 0 for N+1")
            : s < 2 ? throw line.Error("s must be at least 2")
            : new OutlineStep(discriminant.IsZero ? 0 : line.Discriminant(), s, (int)residue, line.Number);
    }
}
