namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>How large the work items of a tower should be. A block and its mirror image may take twice as much.</summary>
internal sealed record TowerLimits(double Seconds, double Bytes)
{
    /// <summary>Orleans refuses a message of 100 MB. A tower that needs one above this is not offered to the search.</summary>
    public const double MostMessageBytes = 48 << 20;

    /// <summary>Cutting a genus doubles its sums for η, so items may be longer than most.</summary>
    public static TowerLimits Usual { get; } = new(10, 8 << 20);

    public static TowerLimits None { get; } = new(double.PositiveInfinity, double.PositiveInfinity);

    public bool Allow(double seconds, double bytes) => seconds <= Seconds && bytes <= Bytes;
}
