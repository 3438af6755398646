using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// The divisors that algebra gives of a positive number. Its form is recognised from its value, so it does not matter how it was
/// written. A caller takes common factors with the results, so a wrong one does no harm.
/// </summary>
[WorkKind("algebraic-factors")]
internal sealed class AlgebraicFactorWork(BigInteger n) : ComputeItem<BigInteger[]>
{
    // Rough costs for a number without a form: the table of Lucas sequences, the exponents, and the exact roots.
    private const double FixedSeconds = 2e-4;
    private const double SecondsPerBit = 2e-7;
    private const double SecondsPerSquaredBit = 1e-10;

    public AlgebraicFactorWork(WireReader reader)
        : this(reader.ReadBig())
    {
    }

    public override WorkRole Role => WorkRole.Factoring;

    public double Seconds => FixedSeconds + (n.GetBitLength() * (SecondsPerBit + (SecondsPerSquaredBit * n.GetBitLength())));

    public override BigInteger[] Execute(IBlobCache cache, CancellationToken cancellation)
    {
        IEnumerable<CyclotomicPart> parts =
            [.. Binomials.PartsOf(n, cancellation), .. CyclotomicValues.PartsOf(n, cancellation), .. LucasTerms.PartsOf(n, cancellation)];
        List<BigInteger> divisors = [];
        foreach (CyclotomicPart part in parts.Distinct())
        {
            SafePoint.Reach(cancellation);
            BigInteger common = Big.Gcd(part.Value(), n);
            if (!common.IsOne)
            {
                divisors.Add(common);
                divisors.AddRange(Aurifeuille.FactorsOf(part, common, cancellation));
            }
        }

        return [.. divisors.Where(divisor => divisor > 1 && divisor < n).Distinct()];
    }

    public override void Write(WireWriter writer) => writer.WriteBig(n);

    public override void WriteResult(WireWriter writer, BigInteger[] result) => writer.WriteList(result, writer.WriteBig);

    public override BigInteger[] ReadResult(WireReader reader) => reader.ReadList(reader.ReadBig);
}
