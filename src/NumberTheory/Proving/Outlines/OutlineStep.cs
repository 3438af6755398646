using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Outlines;

/// <summary>Enough of a step to find it again without a search: the order N + 1 − t is S·q. It proves nothing.</summary>
/// <param name="Discriminant">0 for a step on N − 1, where t = 2, or on N + 1, where t = 0.</param>
/// <param name="TraceResidue">t modulo <see cref="Modulus"/>, which tells the twists apart.</param>
/// <param name="Line">Of the file that it came from.</param>
internal sealed record OutlineStep(long Discriminant, BigInteger S, int TraceResidue, int Line = 0)
{
    public const int Modulus = 1_000_003;

    /// <summary>No search reaches a signed prime above this.</summary>
    private const int LargestSignedPrime = 1 << 22;

    public static OutlineStep Of(long discriminant, BigInteger n, BigInteger s, BigInteger q) =>
        new(discriminant, s, (int)Big.Mod(n + 1 - Big.Multiply(s, q), Modulus));

    public static OutlineStep Of(CmOrder order) => Of(order.Discriminant.Value, order.N, order.S, order.Q);

    /// <summary>Null for a curve without complex multiplication, and for a step that is no link of a chain.</summary>
    public static OutlineStep? Of(ProofStep step) => step switch
    {
        EllipticStep curve => DiscriminantOf(curve) is long discriminant ? Of(discriminant, curve.N, curve.S, curve.Q) : null,
        NMinusOneStep or NPlusOneStep when step.RestsOn.Where(prime => prime > ulong.MaxValue).ToArray() is [var q] =>
            Of(0, step.N, (step.N + (step is NMinusOneStep ? -1 : 1)) / q, q),
        _ => null,
    };

    public static OutlineStep Read(WireReader reader) => new(reader.ReadLong(), reader.ReadBig(), reader.ReadInt(), reader.ReadInt());

    /// <summary>Whether this is the step from n to q.</summary>
    public bool Leads(BigInteger n, BigInteger q) => Of(Discriminant, n, S, q).TraceResidue == TraceResidue;

    public void Write(WireWriter writer)
    {
        writer.WriteLong(Discriminant);
        writer.WriteBig(S);
        writer.WriteInt(TraceResidue);
        writer.WriteInt(Line);
    }

    /// <summary>From 4N − t² = |D|v².</summary>
    private static long? DiscriminantOf(EllipticStep curve)
    {
        BigInteger trace = curve.N + 1 - Big.Multiply(curve.S, curve.Q), norm = (4 * curve.N) - Big.Multiply(trace, trace);
        BigInteger smooth = norm.Sign > 0 ? SmoothParts.Compute([norm], LargestSignedPrime)[0] : 0;
        return !smooth.IsZero && Big.IsSquare(norm / smooth) ? ComplexMultiplication.Discriminant.OfField(smooth)?.Value : null;
    }
}
