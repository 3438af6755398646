using Downrun.NumberTheory.ComplexMultiplication;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>What one discriminant of each size brings and costs at one price, on average. Costs are in powers.</summary>
/// <param name="Orders">Expected orders.</param>
/// <param name="Work">Its class number, and Cornacchia if it is cheap enough.</param>
/// <param name="Curves">The orders, weighted by the cost of their towers.</param>
/// <param name="MostClasses">Where the arrays end.</param>
internal sealed record YieldRow(double[] Orders, double[] Work, double[] Curves, double MostClasses);

/// <summary>
/// What discriminants yield, by their classes in a genus, h′, in bins of a third of an octave. How many of a size are cheap enough
/// depends on how their h′ factors, so each bin is judged by a sample of the numbers in it.
/// </summary>
internal sealed class YieldTable(StepCosts costs)
{
    public const int BinsPerOctave = 3;

    /// <summary>Bin 0 stands for h′ = ½, and the last for about 2^17.</summary>
    public const int BinCount = 18 * BinsPerOctave;

    /// <summary>The harmonic mean of L(1, χ) over the discriminants of a search.</summary>
    public const double TypicalLValue = 1.05;

    private const int SamplesPerBin = 48;

    // Class numbers are even, or multiples of 3, more often than other numbers (Cohen and Lenstra 1984).
    private const double EvenWeight = 1.5, ThreeWeight = 1.5;

    private readonly Dictionary<int, YieldRow> _rows = [];
    private readonly Sample[]?[] _samples = new Sample[]?[BinCount];

    public static double BinOf(double classes) => (Math.Log2(classes) + 1) * BinsPerOctave;

    public YieldRow RowAt(int priceStep)
    {
        lock (_rows)
        {
            return _rows.TryGetValue(priceStep, out YieldRow? row) ? row : _rows[priceStep] = ComputeRow(StepCosts.PriceAt(priceStep));
        }
    }

    private static double ClassesAt(double bin) => double.Exp2((bin / BinsPerOctave) - 1);

    private YieldRow ComputeRow(double price)
    {
        List<double> orders = [], work = [], curves = [];
        for (int bin = 0; bin < BinCount; bin++)
        {
            double binOrders = 0, binWork = costs.ClassNumberCost, binCurves = 0;
            foreach (Sample sample in _samples[bin] ??= SamplesOf(bin))
            {
                if (costs.PriceOf(sample.Classes, sample.CurveCost) <= price)
                {
                    double expected = sample.Share * 2 / sample.Classes;
                    binOrders += expected;
                    binWork += sample.Share * costs.CornacchiaCost;
                    binCurves += expected * sample.CurveCost;
                }
            }

            // Small bins hold one or two numbers, so an expensive one among them does not end the row.
            bool isDear = binWork + (costs.CurveWeight * binCurves) > price * binOrders;
            if (isDear && (ClassesAt(bin) > SamplesPerBin || costs.PriceOf(ClassesAt(bin), 0) > price))
            {
                break;
            }

            orders.Add(binOrders);
            work.Add(binWork);
            curves.Add(binCurves);
        }

        return new YieldRow([.. orders], [.. work], [.. curves], ClassesAt(orders.Count - 0.5));
    }

    private Sample[] SamplesOf(int bin)
    {
        int first = Math.Max(1, (int)Math.Round(ClassesAt(bin - 0.5))), last = Math.Max(first, (int)Math.Round(ClassesAt(bin + 0.5)));
        int count = Math.Min(last - first + 1, SamplesPerBin);
        first += (last - first + 1 - count) / 2;

        // The discriminants of a search have about one more prime factor for each eightfold of their classes.
        int genera = (int)Math.Round(2 * Math.Cbrt(ClassesAt(bin)));
        double root = Math.PI * ClassesAt(bin) * genera / TypicalLValue;

        // The levels' degrees hardly touch the cost of the tower itself, so a smooth number stands for the bin.
        int smooth = (int)BitOperations.RoundUpToPowerOf2((uint)first);
        double tower = root * root > Discriminant.LargestMagnitude
            ? double.PositiveInfinity
            : costs.TowerCost(TypicalDiscriminantNear(root * root), smooth, genera) * ClassesAt(bin) / smooth;
        double total = Enumerable.Range(first, count).Sum(WeightOf);
        return [.. Enumerable.Range(first, count).Select(SampleOf)];

        Sample SampleOf(int classes) => new(classes, WeightOf(classes) / total, tower + costs.RootsCost(classes));
    }

    /// <summary>One whose best invariant is of middling length: a square modulo 13, and none modulo 5 or 7.</summary>
    private static long TypicalDiscriminantNear(double magnitude)
    {
        const long Modulus = 4 * 5 * 7 * 13, Residue = 23;
        return -(((long)(magnitude / Modulus) * Modulus) + Residue);
    }

    private static double WeightOf(int classes) => (classes % 2 == 0 ? EvenWeight : 1) * (classes % 3 == 0 ? ThreeWeight : 1);

    private sealed record Sample(int Classes, double Share, double CurveCost);
}
