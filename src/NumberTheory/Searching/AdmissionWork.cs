using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Searching.Forms;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>Whether a value of the variable gives candidates at all.</summary>
internal enum Admission : byte
{
    Admitted = 0,

    /// <summary>The search takes only prime values.</summary>
    NotTaken = 1,

    /// <summary>A division in one of the forms leaves a remainder.</summary>
    Inexact = 2,
}

/// <summary>The <see cref="Admission"/> of each value of a window.</summary>
/// <param name="forms">Those of the request's forms in which a division may be inexact.</param>
[WorkKind("admission")]
internal sealed class AdmissionWork(SearchRequest request, CandidateForm[] forms, Window window) : ComputeItem<byte[]>
{
    public AdmissionWork(WireReader reader)
        : this(
            SearchRequest.Read(new WireReader(reader.ReadBytes().ToArray())),
            reader.ReadList(() => CandidateForm.Read(reader)),
            Window.Read(reader))
    {
    }

    public override WorkRole Role => WorkRole.Sieve;

    public override byte[] Execute(IBlobCache cache, CancellationToken cancellation) =>
        [.. Enumerable.Range(0, window.Length).Select(place => (byte)Admit(window.Start + place, cancellation))];

    public override void Write(WireWriter writer)
    {
        writer.WriteBytes(WireWriter.Encode(request.Write));
        writer.WriteList(forms, form => form.Write(writer));
        window.Write(writer);
    }

    public override void WriteResult(WireWriter writer, byte[] result) => writer.WriteBytes(result);

    public override byte[] ReadResult(WireReader reader) => reader.ReadBytes().ToArray();

    private Admission Admit(long index, CancellationToken cancellation)
    {
        SafePoint.Reach(cancellation);
        return !request.Takes(index, cancellation) ? Admission.NotTaken
            : Array.TrueForAll(forms, form => form.IsExactAt(index)) ? Admission.Admitted
            : Admission.Inexact;
    }
}
