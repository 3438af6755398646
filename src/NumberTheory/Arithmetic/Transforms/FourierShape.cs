namespace Downrun.NumberTheory.Arithmetic.Transforms;

/// <summary>How numbers of some size are cut for the floating transform: into 2·Points digits of the given number of bits.</summary>
internal sealed record FourierShape(FourierPlan Plan, int DigitBits)
{
    /// <summary>With these, a carry of 2^48 dies within four digits.</summary>
    public const int FewestDigitBits = 12;

    private const int MostDigitBits = 23;

    /// <summary>The ring's R is 2^Bits + 1.</summary>
    public int Bits => 2 * Plan.Points * DigitBits;

    /// <summary>Whether every product is proved right, whatever its operands.</summary>
    public bool IsExact => DigitBits >= FewestDigitBits && RoundingBound.Of(Plan, DigitBits) < 0.5;

    /// <summary>The fastest exact shape that holds the given number of bits; null if they are too many.</summary>
    public static FourierShape? Exact(int bits, int spread) => Cheapest(bits, spread, ExactDigitBits);

    /// <summary>The fastest shape whose rounding errors stay below ½ as a rule, with the given number of bits a digit to spare.</summary>
    public static FourierShape? Quick(int bits, int spread, int spareBits = 0) =>
        Cheapest(bits, spread, plan => QuickDigitBits(plan.Points) - spareBits);

    private static FourierShape? Cheapest(int bits, int spread, Func<FourierPlan, int> digitBitsOf)
    {
        FourierPlan? best = FourierPlan.Cheapest(spread, bits / (2 * MostDigitBits), Holds);
        return best is null ? null : new FourierShape(best, digitBitsOf(best));

        bool Holds(FourierPlan plan) => digitBitsOf(plan) is int digitBits and >= FewestDigitBits && 2L * plan.Points * digitBits >= bits;
    }

    private static int ExactDigitBits(FourierPlan plan)
    {
        int digitBits = MostDigitBits;
        while (digitBits >= FewestDigitBits && RoundingBound.Of(plan, digitBits) >= 0.5)
        {
            digitBits--;
        }

        return digitBits;
    }

    // On random digits the error grows with the root of the length, so a bit less buys about nine times the length.
    // These limits keep ½ more than six standard deviations out.
    public static int QuickDigitBits(int points) => points switch
    {
        <= 48 => 23,
        <= 320 => 22,
        <= 2600 => 21,
        <= 21_000 => 20,
        <= 170_000 => 19,
        _ => 18,
    };
}
