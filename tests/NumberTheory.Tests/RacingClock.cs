namespace Downrun.NumberTheory.Tests;

/// <summary>Every save is due.</summary>
internal sealed class RacingClock : TimeProvider
{
    private long _now;

    public override long GetTimestamp() => Interlocked.Add(ref _now, 60 * TimestampFrequency);
}
