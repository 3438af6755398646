namespace Downrun.NumberTheory.Certificates;

/// <summary>Downrun's own, which carries every kind of step.</summary>
internal sealed class JsonFormat() : FileFormat(CertificateFormat.Json, "JSON", ".json")
{
    public override bool MixesSteps => true;

    public override bool CanCarry(ProofStep step) => true;

    public override bool Begins(ReadOnlySpan<char> text) => text is ['{', ..];

    public override StreamedCertificate Open(TextScanner scanner) => new JsonReader(scanner).Open();

    public override void Write(BigInteger number, IEnumerable<ProofStep> steps, TextWriter text) => JsonWriter.Write(number, steps, text);

    public override bool? IsMarkedOurs(string head) => true;

    protected override bool TakesNMinusOne(BigInteger n, IReadOnlyList<BigInteger> primes) => true;

    protected override bool TakesNPlusOne(BigInteger n, IReadOnlyList<BigInteger> primes) => true;
}
