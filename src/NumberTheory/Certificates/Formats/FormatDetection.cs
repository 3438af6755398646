using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Finds where a certificate begins, past any title or comment lines, and of which format it is.</summary>
internal static partial class FormatDetection
{
    public static (FileFormat Format, int Start) Detect(ReadOnlySpan<char> head)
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
            if (FormatAt(head[value..]) is FileFormat format)
            {
                return (format, value);
            }
        }

        // Many files hold a number somewhere. It is PARI's certificate of a small prime only if it is all that the file says.
        Match bare = BareInteger().Match(head.ToString());
        return bare.Success
            ? (FileFormat.Of(CertificateFormat.Pari), bare.Groups["integer"].Index)
            : throw new CertificateFormatException(WhyNot(head));
    }

    private static FileFormat? FormatAt(ReadOnlySpan<char> text)
    {
        foreach (FileFormat format in FileFormat.All)
        {
            if (format.Begins(text))
            {
                return format;
            }
        }

        return null;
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

    public static int SkipBlanks(ReadOnlySpan<char> text, int start)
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
