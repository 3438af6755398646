using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>How long a stage lasts, and the processor time in it, in seconds.</summary>
internal readonly record struct StageTime(double Wall, double Work)
{
    public static StageTime operator +(StageTime a, StageTime b) => new(a.Wall + b.Wall, a.Work + b.Work);

    public static StageTime operator *(double times, StageTime stage) => new(times * stage.Wall, times * stage.Work);

    /// <summary>Items of equal length, in waves over the cores.</summary>
    public static StageTime Of(double items, double secondsEach, Capacity capacity)
    {
        double waves = Math.Ceiling(items / capacity.Cores), handingOut = Math.Min(items, capacity.Cores) * capacity.SecondsPerItem;
        double elapsed = capacity.RoundTripSeconds + handingOut + (waves * secondsEach);
        return items <= 0 ? default : new StageTime(elapsed, items * (secondsEach + capacity.SecondsPerItem));
    }

    /// <summary>The time that it costs the proof. Idle cores build curves while there are any, so idleness counts half.</summary>
    public double Cost(int cores) => (Wall + (Work / cores)) / 2;
}
