using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// The discriminants that are made of the given number of first signed primes, and that cost at most this step of <see
/// cref="StepCosts.PriceAt"/>.
/// </summary>
internal readonly record struct Region(int Primes, int PriceStep)
{
    public static Region Empty => new(0, -1);

    public static Region Read(WireReader reader) => new(reader.ReadInt(), reader.ReadInt());

    public void Write(WireWriter writer)
    {
        writer.WriteInt(Primes);
        writer.WriteInt(PriceStep);
    }
}

/// <summary>
/// One of several equal shares of the discriminants that a region adds to the one before it, and whose largest prime lies in one band.
/// </summary>
/// <param name="BandStart">The place of the band's first prime among those that the listing is given. It ends with them.</param>
/// <param name="NewStart">The same for the first prime that the region before did not have.</param>
internal sealed record Slice(int PriceStepBefore, int PriceStep, int BandStart, int NewStart, int Index, int Count)
{
    public static Slice Read(WireReader reader) =>
        new(reader.ReadInt(), reader.ReadInt(), reader.ReadInt(), reader.ReadInt(), reader.ReadInt(), reader.ReadInt());

    public void Write(WireWriter writer) => Array.ForEach([PriceStepBefore, PriceStep, BandStart, NewStart, Index, Count], writer.WriteInt);
}

/// <summary>A discriminant that is worth trying, its classes in a genus, and what its curve costs, in powers.</summary>
internal sealed record Offer(Discriminant Discriminant, int ClassesPerGenus, double CurveCost)
{
    /// <summary>N lies in the principal genus, so one Cornacchia in as many as that has classes succeeds.</summary>
    public double ExpectedOrders => (Discriminant.Value == -3 ? 6.0 : Discriminant.Value == -4 ? 4 : 2) / ClassesPerGenus;
}

/// <summary>
/// Lists a slice: products of signed primes that are squares modulo N (Morain 2007). A product is a stem times one larger prime.
/// The slices take the stems in turn, and the discriminants of one stem come together, so that they can share its root.
/// </summary>
internal class DiscriminantListing(int[] signedPrimes, Slice slice, StepCosts costs, CancellationToken cancellation)
{
    /// <summary>Few values of L(1, χ) are smaller. With it, a product's size alone tells where to stop.</summary>
    private const double LeastLValue = 0.5;

    private const int MostFactors = 14;

    private readonly EulerProduct[] _factors = Array.ConvertAll(signedPrimes, EulerProduct.Of);
    private readonly int[] _path = new int[MostFactors];
    private readonly double _price = StepCosts.PriceAt(slice.PriceStep);
    private readonly double _priceBefore = StepCosts.PriceAt(slice.PriceStepBefore);
    private readonly double _mostClasses = costs.MostClassesAt(slice.PriceStep);
    private readonly double _mostClassesBefore = costs.MostClassesAt(slice.PriceStepBefore);
    private readonly int _firstLast = Math.Max(slice.BandStart, slice.PriceStepBefore == slice.PriceStep ? slice.NewStart : 0);
    private readonly List<Offer> _offers = [];

    /// <summary>The number of the stem in hand, from 0.</summary>
    protected int Stem { get; private set; } = -1;

    /// <summary>
    /// No other prime of a discriminant is above this, given its largest. Each further factor makes room for 4, and takes 3 or more.
    /// </summary>
    public static double LargestPartner(int largestPrime, double mostClasses) =>
        4.0 / 3 * LargestMagnitude(2, mostClasses) / Math.Abs(largestPrime);

    public List<Offer> List()
    {
        Visit(EulerProduct.Empty, length: 0, first: 0);
        return _offers;
    }

    /// <summary>For a negative product of few enough classes, whose primes are on the path.</summary>
    protected virtual void Consider(in EulerProduct product, double estimate, int length, bool hasOldPrimes)
    {
        if (Judge(product, estimate, length, hasOldPrimes) is Offer offer)
        {
            _offers.Add(offer);
        }
    }

    /// <summary>Null if the discriminant is too expensive, or belongs to the region before.</summary>
    protected Offer? Judge(in EulerProduct product, double estimate, int length, bool hasOldPrimes)
    {
        int classes = ClassNumbers.PerGenus(product, estimate);
        double curveCost = costs.RootsCost(classes);
        if (costs.PriceOf(classes, curveCost) > _price)
        {
            return null;
        }

        curveCost += costs.TowerCost(product.Value, classes, genera: 1 << (length - 1));
        double price = costs.PriceOf(classes, curveCost);
        bool wasListed = hasOldPrimes && price <= _priceBefore
            && estimate <= _mostClassesBefore && -product.Value <= LargestMagnitude(length, _mostClassesBefore);
        return price <= _price && !wasListed ? new Offer(new Discriminant(_path[..length]), classes, curveCost) : null;
    }

    private static bool AreBothEven(long a, long b) => ((a | b) & 1) == 0;

    /// <summary>The largest |D| of the given number of factors that can have few enough classes.</summary>
    private static double LargestMagnitude(int factors, double mostClasses)
    {
        double root = Math.PI * mostClasses * (1 << (factors - 1)) / LeastLValue;
        return Math.Min(root * root, Discriminant.LargestMagnitude);
    }

    private void Visit(in EulerProduct stem, int length, int first)
    {
        if (++Stem % slice.Count == slice.Index)
        {
            SafePoint.Reach(cancellation);
            ListOnStem(stem, length, first);
        }

        double room = LargestMagnitude(length + 2, _mostClasses) / Math.Abs(stem.Value);
        for (int i = first; HasRoomAfter(i, room); i++)
        {
            if (!AreBothEven(stem.Value, _factors[i].Value))
            {
                _path[length] = signedPrimes[i];
                Visit(stem.Times(_factors[i]), length + 1, i + 1);
            }
        }
    }

    private bool HasRoomAfter(int factor, double room) =>
        Math.Max(factor + 1, _firstLast) is int last && last < _factors.Length
            && Math.Abs(_factors[factor].Value * _factors[last].Value) <= room;

    private void ListOnStem(in EulerProduct stem, int length, int first)
    {
        double room = LargestMagnitude(length + 1, _mostClasses) / Math.Abs(stem.Value);
        for (int i = Math.Max(first, _firstLast); i < _factors.Length && Math.Abs(_factors[i].Value) <= room; i++)
        {
            if ((stem.Value ^ _factors[i].Value) < 0 && !AreBothEven(stem.Value, _factors[i].Value))
            {
                EulerProduct product = stem.Times(_factors[i]);
                double estimate = product.ClassesPerGenus;
                if (estimate <= _mostClasses)
                {
                    _path[length] = signedPrimes[i];
                    Consider(product, estimate, length + 1, hasOldPrimes: i < slice.NewStart);
                }
            }
        }
    }
}
