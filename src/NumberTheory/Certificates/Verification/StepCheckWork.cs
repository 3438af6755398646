using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Certificates;

/// <summary>
/// Checks each step by itself, and gives null or the condition that fails. Whether the numbers that it rests on are
/// prime is not its concern. Curve steps share the lanes, so they should be of similar size.
/// </summary>
[WorkKind("step-check")]
internal sealed class StepCheckWork(IReadOnlyList<ProofStep> steps) : ComputeItem<string?[]>
{
    public StepCheckWork(WireReader reader)
        : this(reader.ReadList(() => StepWire.Read(reader)))
    {
    }

    public override WorkRole Role => WorkRole.Check;

    public IReadOnlyList<ProofStep> Steps => steps;

    public override string?[] Execute(IBlobCache cache, CancellationToken cancellation)
    {
        string?[] failures = new string?[steps.Count];
        List<int> places = [];
        List<OrderClaim> claims = [];
        for (int i = 0; i < steps.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (steps[i] is not EllipticStep curve)
            {
                failures[i] = ClassicalConditions.Check(steps[i], ladder => ladder.ClimbAll(cancellation), cancellation);
            }
            else if ((failures[i] = CurveConditions.CheckAllButOrder(curve)) is null)
            {
                places.Add(i);
                claims.Add(CurveConditions.ClaimOf(curve));
            }
        }

        OrderVerdict[] verdicts = claims.Count == 0 ? [] : PointOrder.Check(claims, cancellation);
        for (int i = 0; i < places.Count; i++)
        {
            failures[places[i]] = CurveConditions.Describe(verdicts[i]);
        }

        return failures;
    }

    public override void Write(WireWriter writer) => writer.WriteList(steps, step => StepWire.Write(writer, step));

    public override void WriteResult(WireWriter writer, string?[] result) =>
        writer.WriteList(result, failure => writer.WriteString(failure ?? ""));

    public override string?[] ReadResult(WireReader reader) =>
        reader.ReadList(() => reader.ReadString() is { Length: > 0 } failure ? failure : null);
}
