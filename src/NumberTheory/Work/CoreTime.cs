namespace Downrun.NumberTheory.Work;

/// <summary>The processor time of one job's work items, wherever they ran. Any thread may add to it.</summary>
internal sealed class CoreTime
{
    private long _ticks;

    public TimeSpan Total => TimeSpan.FromTicks(Interlocked.Read(ref _ticks));

    public void Add(TimeSpan spent) => Interlocked.Add(ref _ticks, spent.Ticks);
}
