using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>The assignments of Prime95, Mlucas and GpuOwl. <c>PRP=67</c> looks like a named number, and means 2^67 − 1.</summary>
internal static partial class WorkFile
{
    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? Refuse(NumberDocument document) =>
        document.Lines.Find(line => char.IsLetter(line.Text[0]) && Assignment().IsMatch(line.Text)) is SourceLine found
            ? throw new InputException(
                $"line {found.Number} is an assignment of a worktodo file, which is not supported; write its number, such as 2^67-1")
            : null;

    // After the keyword stands a bare exponent, or fields with commas. "test" and "factor" are likelier names than keywords.
    [GeneratedRegex(
        @"^((?i:PRP|PRPDC|PRP-CF|DoubleCheck|AdvancedTest|LL|Pminus1|Pplus1|Pfactor|ECM2?|Cert)|Test|Factor)\s*=\s*(\d{1,10}$|[^,()]*,)")]
    private static partial Regex Assignment();
}
