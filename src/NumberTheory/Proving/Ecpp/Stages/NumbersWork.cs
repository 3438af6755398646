using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>Work that yields one number per input.</summary>
internal abstract class NumbersWork : ComputeItem<BigInteger[]>
{
    public override WorkRole Role => WorkRole.OrderSearch;

    public sealed override void WriteResult(WireWriter writer, BigInteger[] result) => writer.WriteList(result, writer.WriteBig);

    public sealed override BigInteger[] ReadResult(WireReader reader) => reader.ReadList(reader.ReadBig);
}
