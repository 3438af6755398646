using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Math::Prime::Util's text.</summary>
internal sealed class MpuFormat() : FileFormat(CertificateFormat.Mpu, "MPU", ".txt")
{
    public override bool OwnsEnding => false;

    public override bool MixesSteps => true;

    /// <summary>The odd prime q of N + 1 with (2q − 1)² &gt; N, as the BLS15 block needs.</summary>
    public static BigInteger? Bls15Prime(BigInteger n, IReadOnlyList<BigInteger> primes) =>
        primes.DefaultIfEmpty().Max() is { IsEven: false } prime && Big.Multiply((2 * prime) - 1, (2 * prime) - 1) > n ? prime : null;

    public override bool CanCarry(ProofStep step) => step switch
    {
        EllipticStep curve => curve.S >= 2 && curve.Q < curve.N,
        NMinusOneStep => SufficeForNMinusOne(step.N, step.RestsOn),
        NPlusOneStep => SufficeForNPlusOne(step.N, step.RestsOn),
        ProthStep or PepinStep => true,
        _ => false,
    };

    public override bool Begins(ReadOnlySpan<char> text) => BeginsSection(text, "MPU");

    public override StreamedCertificate Open(TextScanner scanner) => new MpuReader(scanner).Open();

    public override void Write(BigInteger number, IEnumerable<ProofStep> steps, TextWriter text) => MpuWriter.Write(number, steps, text);

    protected override bool TakesNMinusOne(BigInteger n, IReadOnlyList<BigInteger> primes) => true;

    protected override bool TakesNPlusOne(BigInteger n, IReadOnlyList<BigInteger> primes) => Bls15Prime(n, primes) is not null;
}
