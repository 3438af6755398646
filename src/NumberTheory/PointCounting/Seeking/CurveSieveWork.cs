using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting.Seeking;

/// <summary>A curve of a batch that its first residues have not ruled out.</summary>
internal sealed record Survivor(int Index, TraceResidue[] Residues);

/// <summary>Drops the curves of a batch by the primes whose residues cost less than a message, which is most of them.</summary>
[WorkKind("curve-sieve")]
internal sealed class CurveSieveWork(CurveBatch batch) : ComputeItem<Survivor[]>
{
    private static readonly int[] Primes = [2, 3, 5, 7];

    public CurveSieveWork(WireReader reader)
        : this(CurveBatch.Read(reader))
    {
    }

    public override WorkRole Role => WorkRole.CurveSearch;

    public override Survivor[] Execute(IBlobCache cache, CancellationToken cancellation)
    {
        var field = new Field(batch.P);
        List<Survivor> survivors = [];
        foreach ((int index, CurveEquation equation) in batch.Curves.Index())
        {
            var curve = new Curve(field.FromCoordinates(equation.A), field.FromCoordinates(equation.B));
            if (Sieve(curve, cancellation) is TraceResidue[] residues)
            {
                survivors.Add(new Survivor(index, residues));
            }
        }

        return [.. survivors];
    }

    public override void Write(WireWriter writer) => batch.Write(writer);

    public override void WriteResult(WireWriter writer, Survivor[] result) => writer.WriteList(result, survivor =>
    {
        writer.WriteInt(survivor.Index);
        writer.WriteList(survivor.Residues, residue => residue.Write(writer));
    });

    public override Survivor[] ReadResult(WireReader reader) =>
        reader.ReadList(() => new Survivor(reader.ReadInt(), reader.ReadList(() => TraceResidue.Read(reader))));

    private TraceResidue[]? Sieve(Curve curve, CancellationToken cancellation)
    {
        List<TraceResidue> residues = [];
        foreach (int l in Primes.Where(l => l != batch.P))
        {
            residues.Add(Schoof.Residue(curve, l, cancellation));
            if (batch.Wanted.IsRuledOut(batch.P, residues[^1]))
            {
                return null;
            }
        }

        return [.. residues];
    }
}
