using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>The transforms for products of any length, and what they cost. Each keeps its twiddles for good, so there are few.</summary>
internal static class ProductShapes
{
    /// <summary>Moving a number between limbs and digits costs about so much of a transform.</summary>
    private const double ConversionShare = 0.45;

    /// <summary>The calls and copies around a transform.</summary>
    private const double InstructionsPerCall = 600;

    /// <summary>A product is a third of the work of a product with its division.</summary>
    private const double ProductShare = 1.0 / 3;

    /// <summary>Past the largest size that is timed, each doubling makes a transform slower by so much, as it leaves the caches.</summary>
    private const double SlowingPerOctave = 0.2;

    private static readonly int[] RowCounts =
    [
        .. from power in Enumerable.Range(0, 18)
           from odd in (int[])[1, 3, 5]
           let rows = (ProductKernel.RowsInGroup * odd) << power
           where rows <= FourierPlan.MostRows
           orderby rows
           select rows,
    ];

    /// <summary>
    /// The shortest that holds the given number of bits, and a sum of the given number of products; null if there is none.
    /// </summary>
    public static FourierShape? For(long bits, int terms)
    {
        // A sum errs as the root of its terms, and a spare bit divides the error by 4. One product errs by 0.06 at most.
        int spareBits = int.Log2(terms) / 4;
        for (int i = 0; i < RowCounts.Length && LaneRing.Kernel != LaneKernel.Scalar; i++)
        {
            int points = RowCounts[i] * LaneRing.Width, digitBits = FourierShape.QuickDigitBits(points) - spareBits;
            if (2L * points * digitBits >= bits)
            {
                return new FourierShape(FourierPlan.Of(RowCounts[i], LaneRing.Width), digitBits);
            }
        }

        return null;
    }

    /// <summary>One transform with its conversion; infinite where there is none.</summary>
    public static double TransformSeconds(long bits, int terms = 1)
    {
        if (For(bits, terms) is not FourierShape shape)
        {
            return double.PositiveInfinity;
        }

        KernelCosts costs = KernelCosts.Current;
        double pace = costs.Seconds(RingKind.FourierSpread, shape.Bits, shape.Plan)
            / KernelCosts.Instructions(RingKind.FourierSpread, shape.Bits, shape.Plan);
        double octaves = Math.Max(0, Math.Log2((double)shape.Bits / KernelCosts.BitsOfSize(KernelCosts.SizeCount - 1)));
        return pace * (InstructionsPerCall + ((1 + ConversionShare) * shape.Plan.Work)) * (1 + (SlowingPerOctave * octaves));
    }

    /// <summary>One product of two halves by GMP or <see cref="BigInteger"/>.</summary>
    public static double LibrarySeconds(long bits) =>
        ProductShare * KernelCosts.Current.Seconds(RingKind.LibraryPower, (int)Math.Min(bits / 2, int.MaxValue));

    /// <summary>The given number of products of this length that need the given number of transforms, in the quicker way.</summary>
    public static double Seconds(long bits, double products, double transforms) =>
        Math.Min(products * LibrarySeconds(bits), transforms * TransformSeconds(bits));
}
