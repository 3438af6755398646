using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting.Sea;
using Downrun.NumberTheory.PointCounting.Search;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>A piece of one count.</summary>
internal abstract class CountingWork<TResult>(CurveEquation equation) : ComputeItem<TResult>
{
    public sealed override WorkRole Role => WorkRole.Trace;

    public CurveEquation Equation => equation;

    public override void Write(WireWriter writer) => equation.Write(writer);
}

/// <summary>The trace modulo one prime, by Schoof's method or by Elkies's and Atkin's.</summary>
[WorkKind("trace-residue")]
internal sealed class TraceWork(CurveEquation equation, int prime, bool bySchoof) : CountingWork<TraceResidue>(equation)
{
    public TraceWork(WireReader reader)
        : this(CurveEquation.Read(reader), reader.ReadInt(), reader.ReadBool())
    {
    }

    public int Prime => prime;

    public bool BySchoof => bySchoof;

    public override TraceResidue Execute(IBlobCache cache, CancellationToken cancellation) =>
        bySchoof
            ? Schoof.Residue(Equation.ToCurve(), prime, cancellation)
            : ElkiesAtkin.Residue(Equation.ToCurve(), prime, cache, cancellation);

    public override void Write(WireWriter writer)
    {
        base.Write(writer);
        writer.WriteInt(prime);
        writer.WriteBool(bySchoof);
    }

    public override void WriteResult(WireWriter writer, TraceResidue result) => result.Write(writer);

    public override TraceResidue ReadResult(WireReader reader) => TraceResidue.Read(reader);
}

/// <summary>Work that gives the whole trace, checked on random points, or null.</summary>
internal abstract class WholeTraceWork(CurveEquation equation) : CountingWork<BigInteger?>(equation)
{
    public sealed override void WriteResult(WireWriter writer, BigInteger? result) =>
        writer.WriteList<BigInteger>(result is BigInteger trace ? [trace] : [], writer.WriteBig);

    public sealed override BigInteger? ReadResult(WireReader reader) =>
        reader.ReadList(reader.ReadBig) is [BigInteger trace] ? trace : null;
}

[WorkKind("trace-legendre-sum")]
internal sealed class LegendreSumWork(CurveEquation equation) : WholeTraceWork(equation)
{
    public LegendreSumWork(WireReader reader)
        : this(CurveEquation.Read(reader))
    {
    }

    public override BigInteger? Execute(IBlobCache cache, CancellationToken cancellation)
    {
        Curve curve = Equation.ToCurve();
        return TraceSearch.Select(curve, [LegendreSum.Trace(curve, cancellation)], new SeededRandom(0), cancellation);
    }
}

[WorkKind("trace-special-curve")]
internal sealed class SpecialCurveWork(CurveEquation equation) : WholeTraceWork(equation)
{
    public SpecialCurveWork(WireReader reader)
        : this(CurveEquation.Read(reader))
    {
    }

    public override BigInteger? Execute(IBlobCache cache, CancellationToken cancellation) =>
        SpecialCurves.Trace(Equation.ToCurve(), new SeededRandom(0), cancellation);
}

[WorkKind("trace-search")]
internal sealed class TraceSearchWork(CurveEquation equation, TraceResidue[] residues, int seed) : WholeTraceWork(equation)
{
    public TraceSearchWork(WireReader reader)
        : this(CurveEquation.Read(reader), reader.ReadList(() => TraceResidue.Read(reader)), reader.ReadInt())
    {
    }

    public override BigInteger? Execute(IBlobCache cache, CancellationToken cancellation) =>
        TraceSearch.Solve(Equation.ToCurve(), residues, new SeededRandom((ulong)seed), cancellation);

    public override void Write(WireWriter writer)
    {
        base.Write(writer);
        writer.WriteList(residues, residue => residue.Write(writer));
        writer.WriteInt(seed);
    }
}
