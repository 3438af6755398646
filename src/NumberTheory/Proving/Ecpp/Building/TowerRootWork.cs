using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>For each order, the j of its curve modulo N; 0 where the climb failed.</summary>
[WorkKind("tower-roots")]
internal sealed class TowerRootWork(CmOrder[] orders, ClassTower[] towers) : NumbersWork, ICurveWork
{
    /// <summary>An operand travels in pieces, so the towers may be larger than a message.</summary>
    private readonly SharedOperand<ClassTower[]> _towers = new(towers, WriteTowers);

    public TowerRootWork(WireReader reader)
        : this(reader.ReadList(() => CmOrder.Read(reader)), reader.ReadShared(ReadTowers, WriteTowers).Value)
    {
    }

    public override WorkRole Role => WorkRole.CurveBuild;

    public CmOrder[] Orders => orders;

    public ClassTower[] Towers => _towers.Value;

    public double ExpectedSeconds =>
        orders.Zip(Towers, (order, tower) => new CurveCosts((int)order.N.GetBitLength()).ClimbSeconds(tower.Degrees)).Sum();

    public override BigInteger[] Execute(IBlobCache cache, CancellationToken cancellation)
    {
        TowerClimb[] climbs = [.. orders.Zip(Towers, (order, tower) => new TowerClimb(tower.ReducedFor(order, cancellation), order.N))];
        SplitRoots.Climb(climbs, cancellation);
        return Array.ConvertAll(climbs, climb => climb.J ?? 0);
    }

    public override void Write(WireWriter writer)
    {
        writer.WriteList(orders, order => order.Write(writer));
        writer.WriteShared(_towers);
    }

    private static ClassTower[] ReadTowers(WireReader reader) => reader.ReadList(() => ClassTower.Read(reader));

    private static void WriteTowers(WireWriter writer, ClassTower[] towers) => writer.WriteList(towers, tower => tower.Write(writer));
}
