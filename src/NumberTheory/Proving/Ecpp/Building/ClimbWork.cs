using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>The residues modulo N of a tower that one item has built.</summary>
[WorkKind("tower-residues")]
internal sealed class TowerResiduesWork(ClassTower tower, CmOrder order) : NumbersWork
{
    public TowerResiduesWork(WireReader reader)
        : this(ClassTower.Read(reader), CmOrder.Read(reader))
    {
    }

    public override WorkRole Role => WorkRole.CurveBuild;

    public ClassTower Tower => tower;

    public override BigInteger[] Execute(IBlobCache cache, CancellationToken cancellation) =>
        tower.ReducedFor(order, cancellation).Integers;

    public override void Write(WireWriter writer)
    {
        tower.Write(writer);
        order.Write(writer);
    }
}

/// <summary>The given number of squarings of the splitting of a level's polynomial.</summary>
[WorkKind("level-splits")]
internal sealed class SplitPieceWork(BigInteger n, Splitting state, int squarings) : ComputeItem<Splitting>
{
    public SplitPieceWork(WireReader reader)
        : this(reader.ReadBig(), Splitting.Read(reader), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.CurveBuild;

    public BigInteger N => n;

    public Splitting State => state;

    public int Squarings => squarings;

    public override Splitting Execute(IBlobCache cache, CancellationToken cancellation) =>
        SplitFactors.Advance(state, n, squarings, cancellation);

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        state.Write(writer);
        writer.WriteInt(squarings);
    }

    public override void WriteResult(WireWriter writer, Splitting result) => result.Write(writer);

    public override Splitting ReadResult(WireReader reader) => Splitting.Read(reader);
}

/// <summary>A root of a level's polynomial, or none.</summary>
[WorkKind("level-roots")]
internal sealed class LevelRootWork(BigInteger n, BigInteger[] polynomial) : NumbersWork
{
    public LevelRootWork(WireReader reader)
        : this(reader.ReadBig(), reader.ReadList(reader.ReadBig))
    {
    }

    public override WorkRole Role => WorkRole.CurveBuild;

    public BigInteger N => n;

    public int Degree => polynomial.Length - 1;

    public override BigInteger[] Execute(IBlobCache cache, CancellationToken cancellation) =>
        SplitRoots.Find([new SplitPolynomial(polynomial, n)], cancellation) is [BigInteger root] ? [root] : [];

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteList(polynomial, writer.WriteBig);
    }
}

/// <summary>A range of <see cref="TowerClimb.Fold"/>.</summary>
[WorkKind("level-folds")]
internal sealed class FoldWork(BigInteger n, BigInteger[] polynomial, BigInteger root, BigInteger[] runs) : NumbersWork
{
    public FoldWork(WireReader reader)
        : this(reader.ReadBig(), reader.ReadList(reader.ReadBig), reader.ReadBig(), reader.ReadList(reader.ReadBig))
    {
    }

    public override WorkRole Role => WorkRole.CurveBuild;

    public BigInteger N => n;

    public int Residues => runs.Length;

    public int Degree => polynomial.Length - 1;

    public override BigInteger[] Execute(IBlobCache cache, CancellationToken cancellation) =>
        TowerClimb.Fold(runs, polynomial, root, n, cancellation);

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteList(polynomial, writer.WriteBig);
        writer.WriteBig(root);
        writer.WriteList(runs, writer.WriteBig);
    }
}
