namespace Downrun.NumberTheory.Certificates;

/// <summary>Primo's format 4, and for reading its format 3.</summary>
internal sealed class PrimoFormat() : FileFormat(CertificateFormat.Primo, "Primo", ".out")
{
    public override bool MixesSteps => true;

    public override bool CanCarry(ProofStep step) => step switch
    {
        EllipticStep => true,
        NMinusOneStep => SufficeForNMinusOne(step.N, step.RestsOn),
        NPlusOneStep => SufficeForNPlusOne(step.N, step.RestsOn),
        _ => false,
    };

    public override bool Begins(ReadOnlySpan<char> text) => BeginsSection(text, "PRIMO");

    public override StreamedCertificate Open(TextScanner scanner) => new PrimoReader(scanner).Open();

    public override void Write(BigInteger number, IEnumerable<ProofStep> steps, TextWriter text) => PrimoWriter.Write(number, steps, text);

    public override bool? IsMarkedOurs(string head) => head.Contains(PrimoWriter.Mark, StringComparison.Ordinal);

    protected override bool TakesNMinusOne(BigInteger n, IReadOnlyList<BigInteger> primes) => DominantPrime(n - 1, primes) is not null;

    protected override bool TakesNPlusOne(BigInteger n, IReadOnlyList<BigInteger> primes) => DominantPrime(n + 1, primes) is not null;
}
