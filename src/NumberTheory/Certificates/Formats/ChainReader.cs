using System.Text;
using System.Text.RegularExpressions;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Certificates;

/// <summary>
/// Goldwasser and Kilian's notation, <c>((a, b), (x, y), q), …</c>, where q·(x, y) = O on y² = x³ + ax + b. Each step is modulo the q
/// before it, and the first modulo a number that the text does not name. Brackets may enclose the whole.
/// </summary>
internal sealed partial class ChainReader(TextScanner scanner)
{
    private const string StepShape = "((#,#),(#,#),#)";

    public static bool Recognizes(ReadOnlySpan<char> head) => Beginning().IsMatch(head);

    /// <exception cref="CertificateFormatException">The number is not given.</exception>
    public StreamedCertificate Open(BigInteger? number) => number is BigInteger n
        ? new StreamedCertificate(n, CertificateReader.WithinLimit(Steps(n))) { FormatName = "textbook" }
        : throw new CertificateFormatException(
            "a chain in the textbook's notation does not name its number; check it with 'downrun verify FILE --number N'");

    // Any cofactor prime to q serves for a point of order q. If some s·q is in the Hasse interval, so is the one nearest to N + 1.
    private static BigInteger CofactorFor(BigInteger n, BigInteger q) =>
        q.Sign > 0 ? BigInteger.Max(1, Big.DivRem(n + 1 + (q / 2), q).Quotient) : 1;

    // A title starts with a letter, and holds no step.
    [GeneratedRegex(
        @"\A(?>(?:[\s`\uFEFF]|(#|\p{L}(?![^\r\n]*\(\(\s*[-\d]))[^\r\n]*)*)"
        + @"(?<outer>[\[{(]?)\s*\(\s*\(\s*[-+\u2212\u2013]?\d+\s*,\s*[-+\u2212\u2013]?\d+\s*\)\s*,\s*\(")]
    private static partial Regex Beginning();

    private IEnumerable<ProofStep> Steps(BigInteger n)
    {
        Group opening = Beginning().Match(scanner.Ahead.ToString()).Groups["outer"];
        string closing = opening.Value switch
        {
            "" => "",
            "[" => "]",
            "{" => "}",
            _ => ")",
        };
        scanner.Skip(opening.Index + opening.Length);
        do
        {
            scanner.BeginStep();
            List<BigInteger> numbers = ReadStep();
            BigInteger q = numbers[4];
            yield return new EllipticStep(n, CofactorFor(n, q), q, numbers[0], numbers[1], numbers[2], numbers[3]);
            n = q;
            Take(",;");
        }
        while (Next() == '(');

        Require(closing == "" || Take(closing), $"'{closing}' or another step");
        Take(".;");
        Require(Next() == TextScanner.End, "another step, or the end,");
    }

    private List<BigInteger> ReadStep()
    {
        List<BigInteger> numbers = [];
        foreach (char expected in StepShape)
        {
            if (expected == '#')
            {
                numbers.Add(ReadInteger());
            }
            else
            {
                Require(Take($"{expected}"), $"'{expected}'");
            }
        }

        return numbers;
    }

    private BigInteger ReadInteger()
    {
        var text = new StringBuilder();
        int next = Next();
        string place = scanner.Place;
        for (; IsPartOfInteger(next) && text.Length <= CertificateLimits.MaxTokenLength; next = scanner.Peek())
        {
            text.Append((char)next);
            scanner.Skip(1);
        }

        Require(text.Length > 0, "an integer");
        return CertificateNumbers.Parse(text.ToString(), 10, place);

        static bool IsPartOfInteger(int character) => character is (>= '0' and <= '9') or '+' || CertificateNumbers.IsMinus(character);
    }

    /// <summary>The next character after blanks and comments, which stays unread.</summary>
    private int Next()
    {
        for (bool isComment = false; scanner.Peek() is int next and not TextScanner.End; scanner.Skip(1))
        {
            isComment = next == '#' || (isComment && next is not ('\r' or '\n'));
            if (!isComment && !TextScanner.IsBlank((char)next))
            {
                return next;
            }
        }

        return TextScanner.End;
    }

    private bool Take(string oneOf)
    {
        bool isThere = Next() is int next and not TextScanner.End && oneOf.Contains((char)next, StringComparison.Ordinal);
        scanner.Skip(isThere ? 1 : 0);
        return isThere;
    }

    private void Require(bool holds, string expected)
    {
        if (!holds)
        {
            string found = Next() == TextScanner.End ? "the end" : UserText.Quote($"{(char)Next()}");
            throw new CertificateFormatException($"{scanner.Place}: {expected} is expected in ((a, b), (x, y), q), not {found}");
        }
    }
}
