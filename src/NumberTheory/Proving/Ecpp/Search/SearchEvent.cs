using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// One gain of a search. A search that lasts saves these in this encoding, each once, and resumes by applying them again.
/// </summary>
internal abstract record SearchEvent
{
    private enum Tag
    {
        RoundBegun = 0,
        RootsFound = 1,
        SliceSolved = 2,
        OrdersDivided = 3,
        Tested = 4,
        LimitsSet = 5,
    }

    /// <exception cref="InvalidDataException">The bytes are no event.</exception>
    public static SearchEvent Read(WireReader reader) => (Tag)reader.ReadInt() switch
    {
        Tag.RoundBegun => new RoundBegun(Region.Read(reader), reader.ReadInt()),
        Tag.RootsFound => new RootsFound(RootTable.Read(reader)),
        Tag.SliceSolved => new SliceSolved(reader.ReadInt(), reader.ReadList(() => Solution.Read(reader))),
        Tag.OrdersDivided => new OrdersDivided(reader.ReadList(reader.ReadInt), reader.ReadList(reader.ReadBig)),
        Tag.Tested => new Tested(reader.ReadList(reader.ReadInt)),
        Tag.LimitsSet => new LimitsSet(CurveLimits.Read(reader)),
        _ => throw new InvalidDataException("A saved search is damaged."),
    };

    public abstract void Write(WireWriter writer);

    /// <summary>The search grows to this region, and what that adds is cut into the given number of slices.</summary>
    public sealed record RoundBegun(Region Region, int Slices) : SearchEvent
    {
        public override void Write(WireWriter writer)
        {
            writer.WriteInt((int)Tag.RoundBegun);
            Region.Write(writer);
            writer.WriteInt(Slices);
        }
    }

    /// <summary>A search keeps its limits through restarts, and takes wider ones only when it has run out of orders.</summary>
    public sealed record LimitsSet(CurveLimits Limits) : SearchEvent
    {
        public override void Write(WireWriter writer)
        {
            writer.WriteInt((int)Tag.LimitsSet);
            Limits.Write(writer);
        }
    }

    /// <summary>A root of 0 takes back one that proved wrong.</summary>
    public sealed record RootsFound(RootTable Table) : SearchEvent
    {
        public override void Write(WireWriter writer)
        {
            writer.WriteInt((int)Tag.RootsFound);
            Table.Write(writer);
        }
    }

    /// <summary>A slice of the latest round. Its orders become candidates, which are numbered as they come.</summary>
    public sealed record SliceSolved(int Slice, Solution[] Solutions) : SearchEvent
    {
        public override void Write(WireWriter writer)
        {
            writer.WriteInt((int)Tag.SliceSolved);
            writer.WriteInt(Slice);
            writer.WriteList(Solutions, solution => solution.Write(writer));
        }
    }

    public sealed record OrdersDivided(int[] Candidates, BigInteger[] SmoothParts) : SearchEvent
    {
        public override void Write(WireWriter writer)
        {
            writer.WriteInt((int)Tag.OrdersDivided);
            writer.WriteList(Candidates, writer.WriteInt);
            writer.WriteList(SmoothParts, writer.WriteBig);
        }
    }

    /// <summary>These candidates are out.</summary>
    public sealed record Tested(int[] Candidates) : SearchEvent
    {
        public override void Write(WireWriter writer)
        {
            writer.WriteInt((int)Tag.Tested);
            writer.WriteList(Candidates, writer.WriteInt);
        }
    }
}
