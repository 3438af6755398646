using System.Text;
using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Finds where a certificate begins, past any title or comment lines, and of which format it is.</summary>
internal static partial class FormatDetection
{
    public static (CertificateFormat Format, int Start) Detect(ReadOnlySpan<char> head)
    {
        if (head is ['\0', ..] or [_, '\0', ..])
        {
            throw new CertificateFormatException("this is not a certificate, or its text is not UTF-8; if it is one, save it as UTF-8");
        }

        if (head.Contains("Pocklington_refl", StringComparison.Ordinal) && head.Contains("Require Import", StringComparison.Ordinal))
        {
            throw new CertificateFormatException("this is a proof for Coq, which Downrun only writes; 'coqc FILE' checks it");
        }

        for (int start = SkipBlanks(head, 0), end; start < head.Length; start = SkipBlanks(head, end))
        {
            end = head[start..].IndexOfAny('\r', '\n') is >= 0 and int length ? start + length : head.Length;
            int value = SkipAssignment(head, start);
            if (FormatAt(head[value..]) is CertificateFormat format)
            {
                return (format, value);
            }
        }

        // Many files hold a number somewhere. It is PARI's certificate of a small prime only if it is all that the file says.
        Match bare = BareInteger().Match(head.ToString());
        return bare.Success ? (CertificateFormat.Pari, bare.Groups["integer"].Index) : throw new CertificateFormatException(WhyNot(head));
    }

    private static CertificateFormat? FormatAt(ReadOnlySpan<char> text) => text switch
    {
        ['{', ..] => CertificateFormat.Json,
        ['[', .. var rest] => rest[SkipBlanks(rest, 0)..] switch
        {
            var name when name.StartsWith("PRIMO", StringComparison.OrdinalIgnoreCase) => CertificateFormat.Primo,
            var name when name.StartsWith("MPU", StringComparison.OrdinalIgnoreCase) => CertificateFormat.Mpu,
            _ => BeginsPariVector(text) ? CertificateFormat.Pari : null,
        },
        _ => null,
    };

    /// <summary>Whether its brackets, commas and integers, as far as they are whole, begin as one of PARI's vectors does.</summary>
    private static bool BeginsPariVector(ReadOnlySpan<char> text)
    {
        const string Curves = "[[0,0,0,0,[";
        var outline = new StringBuilder();
        for (int i = 0; i < text.Length && outline.Length < Curves.Length; i++)
        {
            char symbol = char.IsAsciiDigit(text[i]) || text[i] == '_' || CertificateNumbers.IsMinus(text[i]) ? '0' : text[i];
            if (TextScanner.IsBlank(symbol) || symbol == '\\' || (symbol == '0' && outline[^1] == '0'))
            {
                continue;
            }

            if (symbol is not ('0' or '[' or ']' or ',' or '*'))
            {
                // A typo or a comment is the reader's to explain, but a word in brackets is a title.
                return symbol is '/' || text[i - 1] == '\\' || (outline.Length > 1 && Fits(outline.ToString()));
            }

            outline.Append(symbol);
        }

        return Fits(outline.ToString());

        static bool Fits(string outline) => Array.Exists(
            [Curves, "[0,[", "[*", "[]"], start => start.AsSpan().CommonPrefixLength(outline) == Math.Min(start.Length, outline.Length));
    }

    // Past "c = ", as CM prints it, or gp's "%1 = ".
    private static int SkipAssignment(ReadOnlySpan<char> head, int start)
    {
        int end = start;
        while (end < head.Length && (char.IsAsciiLetterOrDigit(head[end]) || head[end] is '%' or '_' or ' '))
        {
            end++;
        }

        return end > start && head[end..] is ['=', ..] ? SkipBlanks(head, end + 1) : start;
    }

    private static int SkipBlanks(ReadOnlySpan<char> text, int start)
    {
        while (start < text.Length && TextScanner.IsBlank(text[start]))
        {
            start++;
        }

        return start;
    }

    private static string WhyNot(ReadOnlySpan<char> head) => head switch
    {
        _ when SkipBlanks(head, 0) == head.Length => "the file is empty",
        _ when head.TrimStart().StartsWith("downrun-outline", StringComparison.Ordinal) =>
            "this is an outline, which proves nothing; 'downrun prove --from' builds the proof from it",
        _ when PariListing().IsMatch(head) =>
            "this is PARI's export for people, which cannot be read; use PARI's own vector or its export for Primo",
        _ when head.Contains("[Candidate]", StringComparison.OrdinalIgnoreCase) =>
            "this holds a candidate for Primo, but no '[PRIMO - Primality Certificate]' line; "
            + "'downrun prove --input' proves such a candidate",
        _ => "this is not a certificate of Downrun, Primo, PARI or Math::Prime::Util",
    };

    // Under comments without digits, and perhaps after gp's "%1 = " or CM's "c = ".
    [GeneratedRegex(
        @"\A(?>[\s`\uFEFF]|(#|\\\\)[^\d\r\n]*[\r\n])*((%\d+|c)\s*=\s*)?(?<integer>\d(?>[\d_]+|\\\s+)*);?[\s`\u001A]*\z")]
    private static partial Regex BareInteger();

    [GeneratedRegex(@"\[1\]\s+N = \d")]
    private static partial Regex PariListing();
}
