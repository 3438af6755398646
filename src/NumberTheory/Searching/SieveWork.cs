using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Searching.Forms;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>One piece of a search's sieve.</summary>
[WorkKind("sieve")]
internal sealed class SieveWork(CandidateForm form, SievePiece piece) : ComputeItem<Strike[]>
{
    public SieveWork(WireReader reader)
        : this(CandidateForm.Read(reader), ReadPiece(reader))
    {
    }

    public override WorkRole Role => WorkRole.Sieve;

    public static void WriteStrikes(WireWriter writer, Strike[] strikes) => writer.WriteList(strikes, strike =>
    {
        writer.WriteLong(strike.Prime);
        writer.WriteLong(strike.First);
        writer.WriteLong(strike.Step);
    });

    public static Strike[] ReadStrikes(WireReader reader) =>
        reader.ReadList(() => new Strike(reader.ReadLong(), reader.ReadLong(), reader.ReadLong()));

    private static SievePiece ReadPiece(WireReader reader) =>
        new(Window.Read(reader), reader.ReadLong(), reader.ReadLong()) { Survivors = reader.ReadList(reader.ReadLong) };

    public override Strike[] Execute(IBlobCache cache, CancellationToken cancellation) => [.. form.Sieve(piece, cancellation)];

    public override void Write(WireWriter writer)
    {
        form.Write(writer);
        piece.Window.Write(writer);
        Array.ForEach([piece.Above, piece.Bound], writer.WriteLong);
        writer.WriteList(piece.Survivors, writer.WriteLong);
    }

    public override void WriteResult(WireWriter writer, Strike[] result) => WriteStrikes(writer, result);

    public override Strike[] ReadResult(WireReader reader) => ReadStrikes(reader);
}

/// <summary>Whether all of a sieve's claims are true.</summary>
[WorkKind("sieve-check")]
internal sealed class SieveCheckWork(CandidateForm form, Strike[] strikes) : ComputeItem<bool>
{
    public SieveCheckWork(WireReader reader)
        : this(CandidateForm.Read(reader), SieveWork.ReadStrikes(reader))
    {
    }

    public override WorkRole Role => WorkRole.Check;

    public override bool Execute(IBlobCache cache, CancellationToken cancellation) => Array.TrueForAll(strikes, strike =>
    {
        SafePoint.Reach(cancellation);
        return form.Confirms(strike);
    });

    public override void Write(WireWriter writer)
    {
        form.Write(writer);
        SieveWork.WriteStrikes(writer, strikes);
    }

    public override void WriteResult(WireWriter writer, bool result) => writer.WriteBool(result);

    public override bool ReadResult(WireReader reader) => reader.ReadBool();
}
