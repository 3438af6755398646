using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting.Sea;
using Downrun.NumberTheory.PointCounting.Search;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>Which method counts a curve, which primes l it takes in what order, and when it has enough.</summary>
internal sealed class CountPlan
{
    /// <summary>Up to here, the points of a curve and its twist may not settle the trace.</summary>
    public const int LargestTinyField = 229;

    private const int LargestAutoNaiveBits = 14;
    private const int LargestAutoSearchBits = 56;

    // Schoof's method always gives an exact residue, and up to here it costs no more than Elkies's.
    private const int LargestSchoofPrimeInSea = 7;
    private const int LargestPrime = 1500;

    // Elkies's formulas divide by numbers up to about l, so they need a p well above it.
    private const int CharacteristicPerPrime = 4;

    // The primes up to this multiple of the field's bits tell nearly three times what SEA needs, on average.
    private const int AmplePrimePerBit = 2;

    // SEA needs at least this share of the primes that it is expected to need, nearly always.
    private const double SureShare = 0.8;
    private const double SearchShare = 0.03;

    // The final search covers 2^bits traces. A prime costs more in a larger field, so SEA's search grows with it, up to a limit.
    private const double SeaSearchBits = 16;
    private const double FieldBitsPerSearchBit = 22;
    private const double LeastFieldBitsPerSearchBit = 3;
    private const double MostSearchBits = 42;

    private readonly CurveEquation _curve;
    private readonly double _searchBits;
    private readonly int[] _primes;

    public CountPlan(CurveEquation curve, CountMethod requested)
    {
        _curve = curve;
        long bits = curve.FieldSize.GetBitLength();
        Method = requested switch
        {
            not CountMethod.Schoof when curve.FieldSize <= LargestTinyField => CountMethod.Naive,
            not CountMethod.Auto => requested,
            _ when bits <= LargestAutoNaiveBits && curve.FieldDegree == 1 => CountMethod.Naive,
            _ when bits <= LargestAutoSearchBits => CountMethod.BabyGiant,
            _ => CountMethod.Sea,
        };

        // A search of this size takes about as long as one more prime would save. Schoof's method has none.
        _searchBits = requested == CountMethod.Schoof ? 0 : SearchBits(bits);
        _primes = Method switch
        {
            CountMethod.Schoof => SchoofPrimes(),
            CountMethod.Sea => [.. SmallPrimes.Between(2, LargestPrime).Where(SuitsSea).OrderBy(Rank)],
            _ => [],
        };
    }

    /// <summary>Never <see cref="CountMethod.Auto"/>.</summary>
    public CountMethod Method { get; }

    /// <summary>The primes from the cheapest up, which finds a reason to drop a curve soonest.</summary>
    public IEnumerable<int> CheapestFirst => _primes;

    /// <summary>
    /// The primes that are sure to be needed from the costliest down, so that no core is left with a long one; then the rest.
    /// </summary>
    public IEnumerable<int> CostliestFirst
    {
        get
        {
            int sure = Method == CountMethod.Schoof ? _primes.Length : (int)(ExpectedAfter([]).Count() * SureShare);
            return _primes.Take(sure).Reverse().Concat(_primes.Skip(sure));
        }
    }

    /// <summary>Whether p leaves SEA enough primes, or the field is so small that the final search needs none.</summary>
    public static bool HasPrimesForSea(BigInteger p, long fieldBits) => fieldBits <= LargestAutoSearchBits || p > SeaBoundOnP(fieldBits);

    /// <summary>What p must exceed for SEA in a large field.</summary>
    public static long SeaBoundOnP(long fieldBits) => CharacteristicPerPrime * AmplePrimePerBit * fieldBits;

    public TraceWork WorkFor(int l) => new(_curve, l, BySchoof(l));

    public bool IsEnough(IReadOnlyCollection<TraceResidue> residues) =>
        _searchBits == 0
            ? BigInteger.Pow(TraceResidue.Combine(residues).Modulus, 2) > 16 * _curve.FieldSize
            : BigInteger.Log(new SearchSpace(_curve.FieldSize, residues).Size + 1, 2) <= _searchBits;

    /// <summary>The share of the cost that is spent, given the primes that these residues are still expected to need.</summary>
    public double Fraction(IReadOnlyCollection<TraceResidue> residues)
    {
        double done = residues.Sum(residue => Cost(residue.Prime));
        return (1 - SearchShare) * done / Math.Max(1, done + ExpectedAfter(residues).Sum(Cost));
    }

    // A high degree in J makes a modular polynomial expensive to compute and to read.
    private static int Rank(int l) => l + (CanonicalEquation.DegreeInJ(l) * CanonicalEquation.DegreeInJ(l) / 100);

    private static double SearchBits(long fieldBits)
    {
        double balanced = SeaSearchBits + (fieldBits / FieldBitsPerSearchBit);
        return Math.Min(balanced, Math.Min(MostSearchBits, fieldBits / LeastFieldBitsPerSearchBit));
    }

    private bool SuitsSea(int l) => l <= LargestSchoofPrimeInSea ? l != _curve.P : CharacteristicPerPrime * l < _curve.P;

    private IEnumerable<int> ExpectedAfter(IReadOnlyCollection<TraceResidue> residues)
    {
        double missing = BigInteger.Log(new SearchSpace(_curve.FieldSize, residues).Size + 1, 2) - _searchBits;
        foreach (int l in _primes.Except(residues.Select(residue => residue.Prime)).TakeWhile(_ => missing > 0))
        {
            missing -= ExpectedBits(l);
            yield return l;
        }
    }

    // Every residue will be exact, so it is known from the start which primes are needed.
    private int[] SchoofPrimes()
    {
        List<TraceResidue> planned = [];
        foreach (int l in SmallPrimes.Between(2, LargestPrime).Where(l => l != _curve.P).TakeWhile(_ => !IsEnough(planned)))
        {
            planned.Add(new TraceResidue(l, ResidueSource.Schoof, [0]));
        }

        return [.. planned.Select(residue => residue.Prime)];
    }

    private bool BySchoof(int l) => Method == CountMethod.Schoof || l <= LargestSchoofPrimeInSea;

    private double Cost(int l) => Method == CountMethod.Schoof ? l * l : l;

    // Half of all primes are Elkies primes, and an Atkin prime is worth a bit or two.
    private double ExpectedBits(int l) => BySchoof(l) ? Math.Log2(l) : (Math.Log2(l) + 1.2) / 2;
}
