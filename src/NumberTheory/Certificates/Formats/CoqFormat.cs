namespace Downrun.NumberTheory.Certificates;

/// <summary>A theorem for the Coqprime library. It is only written, since reading it is Coq's part.</summary>
internal sealed class CoqFormat() : FileFormat(CertificateFormat.Coq, "Coq", ".v")
{
    public override bool MixesSteps => true;

    public override bool HasSlowChecker => true;

    public override bool CanCarry(ProofStep step) => step switch
    {
        EllipticStep curve => CoqSteps.HasLargeOrder(curve),
        NMinusOneStep => SufficeForNMinusOne(step.N, step.RestsOn),
        ProthStep or PepinStep or LucasLehmerStep => true,
        _ => false,
    };

    public override bool Begins(ReadOnlySpan<char> text) => false;

    public override StreamedCertificate Open(TextScanner scanner) => throw new NotSupportedException();

    public override void Write(BigInteger number, IEnumerable<ProofStep> steps, TextWriter text) => CoqWriter.Write(number, steps, text);

    /// <summary>Coq takes it for a module's name, which must be an identifier.</summary>
    public override string FileName(string id) => $"prime_{id.Replace('-', '_')}{Ending}";

    protected override bool TakesNMinusOne(BigInteger n, IReadOnlyList<BigInteger> primes) => true;

    protected override bool TakesNPlusOne(BigInteger n, IReadOnlyList<BigInteger> primes) => false;
}
