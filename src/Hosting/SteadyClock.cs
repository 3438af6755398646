namespace Downrun.Hosting;

/// <summary>The time of day at its start, and from then on the time that has passed. Setting the wall clock does not move it.</summary>
internal sealed class SteadyClock : TimeProvider
{
    private readonly DateTimeOffset _start = System.GetUtcNow();
    private readonly long _startStamp = System.GetTimestamp();

    public override DateTimeOffset GetUtcNow() => _start + GetElapsedTime(_startStamp);
}
