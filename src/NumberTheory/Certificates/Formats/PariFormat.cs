using System.Text;

namespace Downrun.NumberTheory.Certificates;

/// <summary>PARI/GP's vectors: a chain of curves, or steps on N − 1 alone.</summary>
internal sealed class PariFormat() : FileFormat(CertificateFormat.Pari, "PARI", ".gp")
{
    public override bool MixesSteps => false;

    public override bool CanCarry(ProofStep step) => step is EllipticStep;

    public override bool Begins(ReadOnlySpan<char> text) => text is ['[', ..] && BeginsPariVector(text);

    public override StreamedCertificate Open(TextScanner scanner) => new PariReader(scanner).Open();

    public override void Write(BigInteger number, IEnumerable<ProofStep> steps, TextWriter text) => PariWriter.Write(number, steps, text);

    protected override bool TakesNMinusOne(BigInteger n, IReadOnlyList<BigInteger> primes) => false;

    protected override bool TakesNPlusOne(BigInteger n, IReadOnlyList<BigInteger> primes) => false;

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
}
