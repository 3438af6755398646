using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>What the pieces of a tower take on one core: counts of products, times the measured pace of the integer library.</summary>
internal static class TowerCosts
{
    /// <summary>A modular squaring is two thirds of a product for the square, and a little over one for the reduction.</summary>
    private const double ProductsPerModularSquaring = 1.8;

    /// <summary>−log₂|q| at a typical reduced form, whose A is √|D|/3.</summary>
    private const double TypicalBitsPerPower = 12;

    /// <summary>Of three real products. A third of the terms take a squaring as well, and precision falls along the series.</summary>
    private const double ProductsPerSeriesTerm = 0.7;

    /// <summary>A squaring and half a product, and a fifth more for Newton's earlier steps.</summary>
    private const double ProductsPerRootBit = 1.4;

    /// <summary>The 24th power, the inverse, and the end of Newton's last step.</summary>
    private const double OtherProductsPerEta = 9;

    /// <summary>The square root in the transformation law, three products and the invariant's power.</summary>
    private const double ProductsPerValue = 9;

    /// <summary>Compositions, reductions and allocations for one class, in calls of the library.</summary>
    private const double CallsPerClass = 60;

    /// <summary>The value of one class and its share of the levels above it.</summary>
    /// <param name="sharesEta">Whether the inverse class is computed with it.</param>
    public static double ClassSeconds(long discriminant, double precision, ReadOnlySpan<int> degrees, bool sharesEta)
    {
        double terms = 2 * Math.Sqrt(2 * precision / (3 * TypicalBitsPerPower));
        double rootBits = Math.Log2(24 * Math.Sqrt(-discriminant) / 3);
        double eta = (ProductsPerSeriesTerm * terms) + (ProductsPerRootBit * rootBits) + OtherProductsPerEta;

        // The top polynomial takes half a product for each sibling, and each level below it a whole one.
        double levels = TowerPlan.Factors(degrees) - 1 - (degrees.IsEmpty ? 0 : (degrees[^1] - 1) / 2.0);
        double products = (sharesEta ? eta / 2 : eta) + ProductsPerValue + levels;
        return (products * ComplexProduct(precision)) + (CallsPerClass * Call);
    }

    /// <summary>
    /// For each class: the sums over the genera, two roundings, and their products with residues of the given number of bits.
    /// </summary>
    public static double JoinSeconds(double precision, int genera, int modulusBits)
    {
        const double CallsPerSum = 2, CallsPerRounding = 8;
        double shorter = Math.Min(precision, modulusBits), longer = Math.Max(precision, modulusBits);
        double reduction = (2 + (2.0 / genera)) * Product(shorter) * longer / shorter;
        return (2 * Product(precision)) + reduction + (((CallsPerSum * Math.Log2(genera)) + (2 * CallsPerRounding)) * Call);
    }

    /// <summary>Three real products, and the calls for their sums and shifts.</summary>
    public static double ComplexProduct(double precision) => (3 * Product(precision)) + (2 * Call);

    /// <summary>An operation on short numbers, which is all overhead.</summary>
    public static double Call => KernelCosts.Current.Seconds(RingKind.Scalar, bits: 64);

    private static double Product(double bits) =>
        KernelCosts.Current.Seconds(RingKind.LibraryPower, (int)bits) / ProductsPerModularSquaring;
}
