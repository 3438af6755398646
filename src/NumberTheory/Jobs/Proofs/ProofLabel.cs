using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.NumberTheory.Jobs;

/// <summary>How lists show a proof: its expression or digits, after the name of a file that held only this number.</summary>
internal static class ProofLabel
{
    /// <summary>With the longest expression it still fits what a store keeps of a label.</summary>
    public const int LongestFileName = 130;

    private const string AfterFileName = ": ";

    public static string Of(InputNumber number) =>
        (number.File?.SoleName is { Length: <= LongestFileName } name ? name + AfterFileName : "") + Display.Label(number);

    /// <summary>What a label tells about the number. It may be any text of another user's.</summary>
    public static InputNumber Read(string label, BigInteger number)
    {
        int end = label.LastIndexOf(AfterFileName, StringComparison.Ordinal);
        string text = end > 0 ? label[(end + AfterFileName.Length)..] : label;
        SourceFile? file = end > 0 ? new SourceFile(label[..end], label[..end]) : null;
        return new NumberEntry(null, () => WrittenNumber.Parse(text)).Evaluate() is { Error: null } labelled && labelled.Value == number
            ? labelled with { File = file }
            : new InputNumber(null, number) { File = text == Display.Digits(number) ? file : null };
    }
}
