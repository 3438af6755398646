using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>How to count. Stored counts hold these values.</summary>
internal enum CountMethod
{
    Auto = 0,
    Naive = 1,
    BabyGiant = 2,
    Schoof = 3,
    Sea = 4,
    PAdic = 5,

    /// <summary>For j = 0 and 1728 over an extension field. It is chosen, never asked for.</summary>
    Formula = 6,
}

/// <summary>A curve to count, and the choices that shape the count.</summary>
internal sealed record CountRequest(CurveEquation Curve)
{
    private const int Version = 1;

    public CountMethod Method { get; init; }

    /// <summary>Points are counted over F_(p^Degree), which must contain the curve's own field.</summary>
    public int Degree { get; init; } = Curve.FieldDegree;

    public bool WantsGroup { get; init; }

    /// <summary>Sixteen hex digits. Submitting a request with the same id joins or resumes the count.</summary>
    public string Id => JobId.Of(["count"u8.ToArray(), WireWriter.Encode(Write)]);

    public static CountRequest Read(WireReader reader) =>
        reader.ReadInt() == Version
            ? new(CurveEquation.Read(reader))
            {
                Method = (CountMethod)reader.ReadInt(),
                Degree = reader.ReadInt(),
                WantsGroup = reader.ReadBool(),
            }
            : throw new InvalidDataException("The count was stored by another version.");

    public void Write(WireWriter writer)
    {
        writer.WriteInt(Version);
        Curve.Write(writer);
        writer.WriteInt((int)Method);
        writer.WriteInt(Degree);
        writer.WriteBool(WantsGroup);
    }
}
