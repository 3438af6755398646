using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>
/// The processor time of a curve modulo a number of the given number of bits, by the measured kernels. Any thread may ask.
/// </summary>
/// <param name="mostTowerBytes">What one tower may fill of the driver's memory, where its numbers and then its residues wait.</param>
internal sealed class CurveCosts(int bits, double mostTowerBytes = double.PositiveInfinity)
{
    /// <summary>The power itself, and on average over N a non-residue's power for a quarter of them.</summary>
    private const double SquaringsPerBitOfSquareRoot = 1.45;

    /// <summary>A squaring and a product.</summary>
    private const double SquaringsPerBitOfLucasSequence = 2.3;

    private readonly double _power = bits * QuickRings.Maker.Chooser.SecondsPerSquaring(bits, LaneRing.Width) / LaneRing.Width;
    private readonly double _product = KernelCosts.Current.Seconds(RingKind.Scalar, bits);
    private readonly Dictionary<int, double> _roots = [];

    /// <summary>One level of a tower, on average over N, in a full batch.</summary>
    public double RootSeconds(int primeDegree)
    {
        lock (_roots)
        {
            return _roots.TryGetValue(primeDegree, out double known) ? known : _roots[primeDegree] = FindRootSeconds(primeDegree);
        }
    }

    /// <summary>All levels of a tower, with the products that evaluate its numbers.</summary>
    public double ClimbSeconds(int[] degrees) => degrees.Sum(RootSeconds) + (TowerPlan.Product(degrees) * _product);

    /// <summary>The residues of a tower, and those that the next level makes of them.</summary>
    public double ResidueBytes(long perGenus) => 1.5 * perGenus * (bits / 8.0);

    /// <summary>Building a tower and reducing it modulo N; infinite where it would not fit a silo's memory or messages.</summary>
    public double TowerSeconds(long discriminant, long classNumber, int genera) =>
        TowerSeconds(discriminant, ClassInvariant.Best(discriminant), Math.Max(1, classNumber / genera), genera);

    /// <inheritdoc cref="TowerSeconds(long, long, int)"/>
    public double TowerSeconds(long discriminant, ClassInvariant invariant, long perGenus, int genera)
    {
        if (ResidueBytes(perGenus) > mostTowerBytes)
        {
            return double.PositiveInfinity;
        }

        // The form with first coefficient A has a value of largest/A bits, and a genus has one such form in that many A.
        int[] degrees = ClassGroup.PrimeFactors((int)perGenus);
        double root = Math.Sqrt(-discriminant), largest = Math.PI * root / (Math.Log(2) * invariant.Gain);
        double spacing = root / (2.0 * perGenus);
        double common = (largest * Math.Log(TowerPlan.Factors(degrees)) / Math.Max(1, spacing))
            + TowerPlan.CombinatorialBits(degrees) + Math.Log2(root) + TowerPlan.GuardBits;
        double full = largest + common, bytes = 0;
        double seconds = genera * perGenus * TowerCosts.JoinSeconds(full, genera, bits);

        // Genera in the order of their least A, in groups of 1, 1, 2, 4, …
        for (int first = 0, count = 1; first < genera; first += count, count = first)
        {
            double leastA = 1 + ((first + ((count - 1) / 2.0)) * Math.Max(1, spacing / genera));
            double precision = (largest / leastA) + common;
            seconds += count * perGenus * TowerCosts.ClassSeconds(discriminant, precision, degrees, sharesEta: true);
            bytes += count * perGenus * Approximation.Bytes(precision);
        }

        // No cut makes a block smaller than the top degree, or a row shorter than the genera.
        double leastMessage = Math.Max(2.0 * degrees.LastOrDefault(1) * Approximation.Bytes(full), 2 * bytes / perGenus);
        if (bytes > mostTowerBytes || leastMessage > TowerLimits.MostMessageBytes)
        {
            return double.PositiveInfinity;
        }

        double costliestGenus = perGenus * TowerCosts.ClassSeconds(discriminant, full, degrees, sharesEta: true);
        bool isCut = !TowerLimits.Usual.Allow(costliestGenus / 2, perGenus * Approximation.Bytes(full) / 2);
        double cutting = isCut ? perGenus * TowerCosts.ClassSeconds(discriminant, full, degrees, sharesEta: false) / costliestGenus : 1;
        return seconds * cutting;
    }

    private double FindRootSeconds(int degree)
    {
        // Modulo two thirds of all N a cubic takes one Lucas sequence, modulo two ninths three, and modulo the rest a split.
        const double SequencesPerCubic = (2.0 / 3) + (3 * 2.0 / 9), SplitCubics = 1.0 / 9;

        // The smaller part of a split, by the mean deviation of the binomial distribution.
        int smaller = (int)Math.Round((degree / 2.0) - Math.Sqrt(degree / Math.Tau));
        return degree switch
        {
            1 => 0,
            2 => SquaringsPerBitOfSquareRoot * _power,
            3 => (SequencesPerCubic * SquaringsPerBitOfLucasSequence * _power) + (SplitCubics * SplitFactors.Seconds(3, bits)),
            _ => SplitFactors.Seconds(degree, bits) + RootSeconds(smaller),
        };
    }
}
