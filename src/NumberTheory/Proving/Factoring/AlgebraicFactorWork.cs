using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Factoring;

/// <summary>For n = b^m ± 1, the numbers b^d ± 1 with d dividing m. Their common factors with n part its cyclotomic factors.</summary>
[WorkKind("algebraic-factors")]
internal sealed class AlgebraicFactorWork(BigInteger n) : ComputeItem<BigInteger[]>
{
    public AlgebraicFactorWork(WireReader reader)
        : this(reader.ReadBig())
    {
    }

    public override WorkRole Role => WorkRole.Factoring;

    public override BigInteger[] Execute(IBlobCache cache, CancellationToken cancellation)
    {
        List<BigInteger> hints = [];
        foreach (BigInteger power in (BigInteger[])[n + 1, n - 1])
        {
            BigInteger root = power;
            while (root > 1 && PerfectPower.FindRoot(root, 2, cancellation) is BigInteger smaller)
            {
                root = smaller;
            }

            int exponent = root == power ? 1 : Big.RemoveFactor(power, root).Exponent;
            IEnumerable<int> divisors = Enumerable.Range(1, exponent / 2).Where(divisor => exponent % divisor == 0);
            IEnumerable<BigInteger> parts = divisors.Select(divisor => BigInteger.Pow(root, divisor));
            hints.AddRange(parts.SelectMany(part => (BigInteger[])[part - 1, part + 1]));
        }

        return [.. hints];
    }

    public override void Write(WireWriter writer) => writer.WriteBig(n);

    public override void WriteResult(WireWriter writer, BigInteger[] result) => writer.WriteList(result, writer.WriteBig);

    public override BigInteger[] ReadResult(WireReader reader) => reader.ReadList(reader.ReadBig);
}
