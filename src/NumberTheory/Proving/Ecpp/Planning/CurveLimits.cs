using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>How large a step's curve may be. The limits are powers of 2, so that many steps share their <see cref="StepCosts"/>.</summary>
/// <param name="ClimbLog">A climb has one thread. One that costs more than 2^this powers would hold up the end of the proof.</param>
/// <param name="MemoryLog">A tower may fill 2^this bytes, and so may the square roots.</param>
internal readonly record struct CurveLimits(int ClimbLog, int MemoryLog)
{
    /// <summary>Of a process's memory.</summary>
    public const int MemoryShare = 8;

    /// <summary>No price or tower comes near these.</summary>
    public static CurveLimits None => new(20, 44);

    public double ClimbCost => double.Exp2(ClimbLog);

    public double Bytes => double.Exp2(MemoryLog);

    public static CurveLimits Of(double climbCost, long memoryBytes) =>
        new CurveLimits((int)Math.Log2(Math.Min(climbCost, None.ClimbCost)), (int)long.Log2(memoryBytes / MemoryShare)).InRange();

    public static CurveLimits Read(WireReader reader) => new CurveLimits(reader.ReadInt(), reader.ReadInt()).InRange();

    public void Write(WireWriter writer)
    {
        writer.WriteInt(ClimbLog);
        writer.WriteInt(MemoryLog);
    }

    private CurveLimits InRange() => new(Math.Clamp(ClimbLog, 0, None.ClimbLog), Math.Clamp(MemoryLog, 0, None.MemoryLog));
}
