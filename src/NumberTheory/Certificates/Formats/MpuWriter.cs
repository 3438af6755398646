using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Math::Prime::Util's text, in base 10.</summary>
internal static class MpuWriter
{
    public static void Write(BigInteger number, IEnumerable<ProofStep> steps, TextWriter text)
    {
        text.Write($"[MPU - Primality Certificate]\nVersion 1.0\n\nProof for:\nN {Big.ToDecimal(number)}\n");
        bool anyBlock = false;
        foreach (ProofStep step in ForeignSteps.Needed(number, steps, "Math::Prime::Util's format", Narrow))
        {
            WriteStep(step, text);
            anyBlock = true;
        }

        if (!anyBlock && number <= ulong.MaxValue)
        {
            WriteBlock(text, "Small", [("N", number)]);
        }
    }

    private static ProofStep? Narrow(ProofStep step) => step switch
    {
        EllipticStep => FileFormat.Of(CertificateFormat.Mpu).CanCarry(step) ? step : null,
        NPlusOneStep => ForeignSteps.KeepOnly(step, MpuFormat.Bls15Prime(step.N, step.RestsOn)),
        NMinusOneStep when FileFormat.DominantPrime(step.N - 1, step.RestsOn) is BigInteger prime => ForeignSteps.KeepOnly(step, prime),
        _ => ForeignSteps.AsEvenNMinusOne(step),
    };

    private static void WriteStep(ProofStep step, TextWriter text)
    {
        BigInteger n = step.N;
        switch (step)
        {
            case EllipticStep curve:
                curve = AvoidPointZeroOne(CurveConditions.Reduce(curve));
                BigInteger order = Big.Multiply(curve.S, curve.Q);
                WriteBlock(text, "ECPP", [
                    ("N", n), ("A", curve.A), ("B", curve.B), ("M", order), ("Q", curve.Q), ("X", curve.X), ("Y", curve.Y)]);
                break;
            case NPlusOneStep:
                FactorWithSequence sequence = ForeignSteps.SmallSequence(n, step.RestsOn[0]);
                WriteBlock(text, "BLS15", [("N", n), ("Q", sequence.Prime), ("LP", sequence.P), ("LQ", sequence.Q)]);
                break;
            case NMinusOneStep { Factors: [{ Prime.IsEven: false } only] }:
                WriteBlock(text, "Pocklington", [("N", n), ("Q", only.Prime), ("A", Big.Mod(only.Base, n))]);
                break;
            case NMinusOneStep minus:
                WriteBlock(text, "BLS5", [
                    ("N", n),
                    .. minus.Factors.Select((factor, i) => ($"Q[{i}]", factor.Prime)).Skip(1),
                    .. minus.Factors.Select((factor, i) => ($"A[{i}]", Big.Mod(factor.Base, n)))]);
                text.WriteLine("----");
                break;
        }
    }

    // Math::Prime::Util's verifiers take (0, 1) for the point at infinity; scaling by 2 gives an isomorphic curve.
    private static EllipticStep AvoidPointZeroOne(EllipticStep step) =>
        step.X.IsZero && step.Y.IsOne ? CurveConditions.Reduce(step with { A = 16 * step.A, B = 64 * step.B, Y = 8 }) : step;

    private static void WriteBlock(TextWriter text, string kind, (string Key, BigInteger Value)[] fields)
    {
        text.Write($"\nType {kind}\n");
        foreach ((string key, BigInteger value) in fields)
        {
            text.WriteLine($"{key}  {Big.ToDecimal(value)}");
        }
    }
}
