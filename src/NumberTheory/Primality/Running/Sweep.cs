using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// The same small computation about N for each index from Start up to, but without, End. Unless told otherwise it is
/// a search: a piece gives what it found or 0, and the first find ends the sweep.
/// </summary>
internal sealed record Sweep(string Name, BigInteger N, long Start, long End, double SecondsEach, Func<long, long, SweepWork> Piece)
{
    public long Initial { get; init; }

    public Func<long, long, long> Combine { get; init; } = (found, next) => found != 0 ? found : next;

    public Func<long, bool> IsSettledBy { get; init; } = found => found != 0;
}

/// <summary>One piece of a sweep.</summary>
internal abstract class SweepWork(BigInteger n, long start, long end) : ComputeItem<long>
{
    /// <summary>Word-sized steps look for cancellation when these bits of their index are 0.</summary>
    protected const long CancellationMask = (1 << 16) - 1;

    public sealed override WorkRole Role => WorkRole.Test;

    protected BigInteger N => n;

    protected long Start => start;

    protected long End => end;

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteLong(start);
        writer.WriteLong(end);
    }

    public sealed override void WriteResult(WireWriter writer, long result) => writer.WriteLong(result);

    public sealed override long ReadResult(WireReader reader) => reader.ReadLong();
}
