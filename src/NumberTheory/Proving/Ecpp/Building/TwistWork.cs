using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>For each order, the unchecked steps on its twists.</summary>
[WorkKind("twists")]
internal sealed class TwistWork(CmOrder[] orders, BigInteger[] js, int attempt, ulong seed) : ComputeItem<ProofStep[][]>
{
    public TwistWork(WireReader reader)
        : this(reader.ReadList(() => CmOrder.Read(reader)), reader.ReadList(reader.ReadBig), reader.ReadInt(), (ulong)reader.ReadLong())
    {
    }

    public override WorkRole Role => WorkRole.CurveBuild;

    public CmOrder[] Orders => orders;

    public override ProofStep[][] Execute(IBlobCache cache, CancellationToken cancellation) =>
        [.. orders.Zip(js, (order, j) => CmCurves.Candidates(order, j, attempt, seed, cancellation))];

    public override void Write(WireWriter writer)
    {
        writer.WriteList(orders, order => order.Write(writer));
        writer.WriteList(js, writer.WriteBig);
        writer.WriteInt(attempt);
        writer.WriteLong((long)seed);
    }

    public override void WriteResult(WireWriter writer, ProofStep[][] result) =>
        writer.WriteList(result, steps => writer.WriteList(steps, step => StepWire.Write(writer, step)));

    public override ProofStep[][] ReadResult(WireReader reader) => reader.ReadList(() => reader.ReadList(() => StepWire.Read(reader)));
}
