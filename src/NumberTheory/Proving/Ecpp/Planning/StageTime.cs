using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>How long a stage lasts, and the processor time in it, in seconds.</summary>
internal readonly record struct StageTime(double Wall, double Work)
{
    /// <summary>Over a line: that of the items, and one to fetch their operands.</summary>
    private const int TripsPerStage = 2;

    public static StageTime operator +(StageTime a, StageTime b) => new(a.Wall + b.Wall, a.Work + b.Work);

    public static StageTime operator *(double times, StageTime stage) => new(times * stage.Wall, times * stage.Work);

    /// <summary>Items of equal length, in waves over the cores.</summary>
    public static StageTime Of(double items, double secondsEach, Capacity capacity)
    {
        double handingOut = Math.Min(items, capacity.Cores) * capacity.SecondsPerItem;
        double elapsed = capacity.RoundTripSeconds + handingOut + (Waves(items, secondsEach, capacity) * secondsEach);
        return items <= 0 ? default : new StageTime(elapsed, items * (secondsEach + capacity.SecondsPerItem));
    }

    /// <summary>The time that it costs the proof. Idle cores build curves while there are any, so idleness counts half.</summary>
    public double Cost(int cores) => (Wall + (Work / cores)) / 2;

    /// <summary>The cores behind a line start late. The last item ends on one of them or on a near one, or they get none.</summary>
    private static double Waves(double items, double secondsEach, Capacity capacity)
    {
        (int cores, int near) = (capacity.Cores, capacity.NearCores);
        double alone = Math.Ceiling(items / near), lag = TripsPerStage * capacity.Line.Seconds / secondsEach;
        if (near == cores || lag >= alone)
        {
            return alone;
        }

        double endingNear = Math.Ceiling((items + ((cores - near) * Math.Ceiling(lag))) / cores);
        double endingFar = lag + Math.Ceiling((items - (near * Math.Floor(lag))) / cores);
        return Math.Min(alone, Math.Min(endingNear, endingFar));
    }
}
