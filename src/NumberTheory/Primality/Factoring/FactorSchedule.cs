namespace Downrun.NumberTheory.Primality;

/// <summary>What found a factor. Stored jobs hold these values.</summary>
internal enum FactorMethod
{
    /// <summary>It was left when the others had been divided out.</summary>
    Cofactor = 0,
    TrialDivision = 1,
    PerfectPower = 2,

    /// <summary>It is a cyclotomic or an Aurifeuillian factor.</summary>
    Algebraic = 3,
    Rho = 4,
    PMinus1 = 5,
    Curve = 6,

    /// <summary>The user knew it.</summary>
    Given = 7,
    QuadraticSieve = 8,
}

/// <summary>One attempt to split a composite. With curves it tries <see cref="FactorSchedule.CurvesPerAttempt"/> of them.</summary>
internal readonly record struct FactorAttempt(FactorMethod Method, StageBounds Bounds = default, int FirstSigma = 0);

/// <summary>
/// The endless row of attempts on a composite: rho, and then for each size of factor in turn p − 1 and as many curves as find
/// one on average. For a short composite it gives way to the quadratic sieve. It does not depend on the machine, so a saved place in
/// it means the same everywhere.
/// </summary>
internal static class FactorSchedule
{
    public const int CurvesPerAttempt = 8;

    /// <summary>A factor counts as ruled out when the curves so far would have found it with this probability.</summary>
    public const double Confidence = 0.9;

    /// <summary>Of a composite this short every curve finds all factors at once, so it gets rho alone.</summary>
    private const int MostRhoOnlyBits = 32;

    private const int SmallestDigits = 10;
    private const int DigitsPerLevel = 5;

    /// <summary>With this first bound, p − 1 takes about as long as one attempt with curves.</summary>
    private const int PMinus1Ratio = 20;

    /// <summary>Without polynomials, the second stage then takes about half as long as the first.</summary>
    private const int PairRatio = 100;

    /// <summary>The customary first bounds for factors of 10, 15, ... 55 digits.</summary>
    private static readonly int[] FirstBounds =
        [300, 2_000, 11_000, 50_000, 250_000, 1_000_000, 3_000_000, 11_000_000, 43_000_000, 100_000_000];

    /// <summary>The attempts with curves at each level; the last level has no end.</summary>
    private static readonly int[] AttemptCounts = [.. FirstBounds.Select((_, level) => AttemptsAt(level))];

    /// <param name="bits">Of the composite.</param>
    public static FactorAttempt At(int index, long bits)
    {
        (int level, int place) = Locate(index);
        if (index == 0 || bits <= MostRhoOnlyBits)
        {
            return new FactorAttempt(FactorMethod.Rho);
        }

        if (place == 0)
        {
            return new FactorAttempt(FactorMethod.PMinus1, BoundsOf(PMinus1Ratio * FirstBounds[level], bits));
        }

        int sigma = EllipticCurveMethod.SmallestSigma + (index * CurvesPerAttempt);
        return new FactorAttempt(FactorMethod.Curve, BoundsOf(FirstBounds[level], bits), sigma);
    }

    /// <summary>The size of the factors that an attempt aims at.</summary>
    public static int DigitsAt(int index) => SmallestDigits + (DigitsPerLevel * Locate(index).Level);

    /// <summary>How many curves the first attempts hold.</summary>
    public static long CurvesIn(int attempts) => Levels(attempts).Sum(level => level.Curves);

    /// <summary>The most digits of a factor that the failed attempts rule out with <see cref="Confidence"/>.</summary>
    public static int RuledOutDigits(int attempts, long bits)
    {
        (int First, long Curves)[] levels = [.. Levels(attempts)];
        int digits = 0;
        while (MissChance(digits + 1) <= 1 - Confidence)
        {
            digits++;
        }

        return digits;

        double MissChance(int size) =>
            levels.Aggregate(1.0, (miss, level) => miss * Math.Pow(1 - CurveOdds.Chance(BoundsOf(level.First, bits), size), level.Curves));
    }

    /// <summary>With polynomials this second bound makes the stages about equally long; it follows GMP-ECM's defaults.</summary>
    private static StageBounds BoundsOf(int first, long bits)
    {
        const double PolynomialScale = 3, PolynomialExponent = 1.43;
        long second = bits <= StepPlan.MostPolynomialBits
            ? (long)(PolynomialScale * Math.Pow(first, PolynomialExponent))
            : Math.Min((long)first * PairRatio, Math.Max(first, int.MaxValue));
        return new StageBounds(first, second);
    }

    private static int AttemptsAt(int level)
    {
        double chance = CurveOdds.Chance(BoundsOf(FirstBounds[level], bits: 0), SmallestDigits + (DigitsPerLevel * level));
        return level == FirstBounds.Length - 1 ? int.MaxValue : (int)Math.Ceiling(1 / chance / CurvesPerAttempt);
    }

    /// <summary>Place 0 of a level is its p − 1.</summary>
    private static (int Level, int Place) Locate(int index)
    {
        (int level, int place) = (0, Math.Max(index - 1, 0));
        for (; place > AttemptCounts[level]; level++)
        {
            place -= AttemptCounts[level] + 1;
        }

        return (level, place);
    }

    private static IEnumerable<(int First, long Curves)> Levels(int attempts)
    {
        (int last, int place) = Locate(attempts);
        for (int level = 0; level <= last; level++)
        {
            long done = level < last ? AttemptCounts[level] : Math.Max(place - 1, 0);
            yield return (FirstBounds[level], done * CurvesPerAttempt);
        }
    }
}
