using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>The count over a field of <paramref name="FieldSize"/> elements.</summary>
/// <param name="FieldSize">p to the power of the requested degree.</param>
/// <param name="Trace">The trace of Frobenius over that field.</param>
/// <param name="Method">The method that ran, which on a tiny field may not be the one asked for.</param>
/// <param name="BaseTrace">The trace over the curve's own field.</param>
/// <param name="Residues">What was learnt about the trace that the method found, by rising prime.</param>
internal sealed record CountResult(
    BigInteger FieldSize, BigInteger Trace, CountMethod Method, BigInteger BaseTrace, TraceResidue[] Residues)
{
    public BigInteger Order => FieldSize + 1 - Trace;

    /// <summary>The order of the quadratic twist over the same field.</summary>
    public BigInteger TwistOrder => FieldSize + 1 + Trace;

    /// <summary>Null unless it was asked for.</summary>
    public GroupStructure? Group { get; init; }

    /// <summary>Null unless the method ran over a subfield.</summary>
    public SubfieldCount? Subfield { get; init; }

    public static CountResult Read(WireReader reader)
    {
        (BigInteger fieldSize, BigInteger trace) = (reader.ReadBig(), reader.ReadBig());
        return new(fieldSize, trace, (CountMethod)reader.ReadInt(), reader.ReadBig(), reader.ReadList(() => TraceResidue.Read(reader)))
        {
            Group = reader.ReadBool() ? GroupStructure.Read(reader) : null,
            Subfield = reader.ReadBool() ? new(reader.ReadInt(), reader.ReadBig()) : null,
        };
    }

    public void Write(WireWriter writer)
    {
        writer.WriteBig(FieldSize);
        writer.WriteBig(Trace);
        writer.WriteInt((int)Method);
        writer.WriteBig(BaseTrace);
        writer.WriteList(Residues, residue => residue.Write(writer));
        writer.WriteBool(Group is not null);
        Group?.Write(writer);
        writer.WriteBool(Subfield is not null);
        if (Subfield is not null)
        {
            writer.WriteInt(Subfield.Degree);
            writer.WriteBig(Subfield.Trace);
        }
    }
}

/// <summary>The trace of a curve with the same j-invariant over F_(p^Degree).</summary>
internal sealed record SubfieldCount(int Degree, BigInteger Trace);

/// <summary>The orders of the group's cyclic factors, largest first; or none, and the reason why they are out of reach.</summary>
internal sealed record GroupStructure(BigInteger[] Factors, string Obstacle = "")
{
    public static GroupStructure Read(WireReader reader) => new(reader.ReadList(reader.ReadBig), reader.ReadString());

    public void Write(WireWriter writer)
    {
        writer.WriteList(Factors, writer.WriteBig);
        writer.WriteString(Obstacle);
    }
}
