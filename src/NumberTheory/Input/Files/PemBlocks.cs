using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>A block of PEM text, or what is left of one.</summary>
/// <param name="Body">Null if the BEGIN line or the END line is missing.</param>
internal sealed record PemBlock(int Line, string Label, string? Body)
{
    public bool IsEncrypted => Body?.Contains("Proc-Type:", StringComparison.OrdinalIgnoreCase) == true;

    /// <exception cref="InputException">It is damaged.</exception>
    public byte[] Decode()
    {
        if (Body is null)
        {
            throw new InputException($"the PEM block \"{Label}\" lacks its BEGIN line or its END line");
        }

        // In JSON and in the environment, line ends are often written as escapes.
        string unescaped = Body.Replace(@"\r", "", StringComparison.Ordinal).Replace(@"\n", "", StringComparison.Ordinal);
        string base64 = string.Concat(unescaped.Where(character => !char.IsWhiteSpace(character)));
        byte[] bytes = new byte[base64.Length];
        return Convert.TryFromBase64String(base64, bytes, out int length)
            ? bytes[..length]
            : throw new InputException($"the PEM block \"{Label}\" is not valid Base64");
    }
}

/// <summary>Finds the PEM blocks in a text, wherever they stand. A damaged block is found too, so that none goes unvetted.</summary>
internal static partial class PemBlocks
{
    /// <param name="text">With LF line ends.</param>
    public static IEnumerable<PemBlock> Find(string text)
    {
        (PemBlock Block, int BodyStart)? open = null;
        int line = 1;
        int counted = 0;
        for (Match boundary = Boundary().Match(text); boundary.Success; boundary = boundary.NextMatch())
        {
            line += text.AsSpan(counted..boundary.Index).Count('\n');
            counted = boundary.Index;
            var block = new PemBlock(line, boundary.Groups["label"].Value.Trim().ToUpperInvariant(), null);
            bool begins = boundary.Groups["begin"].Success;
            if (open is var (opened, bodyStart))
            {
                yield return !begins && block.Label == opened.Label ? opened with { Body = text[bodyStart..boundary.Index] } : opened;
            }
            else if (!begins)
            {
                yield return block;
            }

            open = begins ? (block, boundary.Index + boundary.Length) : null;
        }

        if (open is var (unclosed, _))
        {
            yield return unclosed;
        }
    }

    // A boundary that the file's end has cut short still counts.
    [GeneratedRegex(@"----- ?(?:(?<begin>BEGIN)|END) (?<label>[A-Z0-9 .#]{0,40})(?:-----|-*\s*\z)", RegexOptions.IgnoreCase)]
    private static partial Regex Boundary();
}
