using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench.Simulation;

/// <summary>
/// What work items take on this machine. Each kind is timed at sizes an octave apart, with all cores busy as they are in a proof.
/// Between those sizes the time follows the prover's own count of operations, which knows where a transform's length jumps.
/// </summary>
internal sealed class MeasuredCosts
{
    private const int SmallestBits = 1 << 10;

    private static readonly int[] TimedDegrees = [5, 13, 31, 101, 211];

    private readonly Timings _timings = new();
    private readonly Dictionary<(string Kind, int Octave), double> _ratios = [];

    /// <summary>Measured time over counted time, by kind and bits.</summary>
    public IEnumerable<string> Ratios => _ratios.OrderBy(pair => pair.Key).GroupBy(pair => pair.Key.Kind).Select(kind =>
    {
        IEnumerable<string> sizes = kind.Select(pair => FormattableString.Invariant($"{SmallestBits << pair.Key.Octave} {pair.Value:F2}"));
        return $"{kind.Key}: {string.Join(", ", sizes)}";
    });

    /// <summary>Without small factors, like the numbers of a proof.</summary>
    public static BigInteger RandomNumber(int bits, SeededRandom random)
    {
        const int SmallFactorBound = 1 << 22;
        BigInteger n = (BigInteger.One << (bits - 1)) + random.Below(BigInteger.One << (bits - 1)) | 1;
        while (!SmoothParts.Compute([n], SmallFactorBound)[0].IsOne)
        {
            n += 2;
        }

        return n;
    }

    /// <summary>Times some of what has been asked for once more. The costs are the means.</summary>
    public void MeasureAgain()
    {
        _timings.TakeTurn();
        _ratios.Clear();
    }

    /// <summary>The given number of powers in one item.</summary>
    public double Powers(int bits, int count)
    {
        int timed = count == 1 ? 1 : LaneRing.Width;
        return bits * Squarings(bits, count) * Ratio($"powers of {timed}", bits, size => TimePowers(size, timed) / Squarings(size, timed));
    }

    /// <summary>For the items whose cost is a count of squarings: how much longer those take than counted.</summary>
    public double Slowness(int bits) => Powers(bits, LaneRing.Width) / (bits * Squarings(bits, LaneRing.Width));

    public double Checks(int bits, int count)
    {
        int timed = count == 1 ? 1 : LaneRing.Width;
        return PointOrder.Seconds(bits, count) * Ratio(
            $"checks of {timed}", bits, size => size * TimeChecks(size, timed) / PointOrder.Seconds(size, timed));
    }

    /// <summary>For one discriminant.</summary>
    public double Discriminant(int bits)
    {
        const int Count = 128;
        return Cornacchia.Seconds(bits) * Ratio("Cornacchia", bits, size =>
            _timings.SecondsOf($"Cornacchia {size}", () => StageBenchmark.Discriminants(size, Count)) / Count / Cornacchia.Seconds(size));
    }

    /// <summary>One squaring modulo a polynomial.</summary>
    public double Squaring(int bits, int degree)
    {
        int timed = TimedDegrees.MinBy(known => Math.Abs(Math.Log((double)known / degree)));
        return CharacterPower.SecondsPerSquaring(degree, bits) * Ratio($"squarings of degree {timed}", bits, size =>
            PerBit($"degree {timed}", size, 1, 3 * timed, length => StageBenchmark.Squarings(size, timed, Math.Min(length, size - 16)))
            / CharacterPower.SecondsPerSquaring(timed, size));
    }

    /// <summary>All levels of a tower.</summary>
    public double Climb(int bits, IEnumerable<int> degrees)
    {
        var counted = new CurveCosts(bits);
        return degrees.Sum(degree => counted.RootSeconds(
            degree) * (degree <= 3 ? Slowness(bits) : Squaring(bits, degree) / CharacterPower.SecondsPerSquaring(degree, bits)));
    }

    /// <summary>How much longer a tower takes than counted.</summary>
    public double TowerSlowness()
    {
        var tower = new ClassTowerWork(new Discriminant([-3, 5, 13, 17, 4073]), plain: true);
        return Ratio(
            "towers", 0, _ => _timings.SecondsOf("tower", () => () => tower.Execute(NoCache.Instance, default)) / tower.ExpectedSeconds);
    }

    public double TrialDivision(int count, int bits, PrimeShare primes) =>
        SmoothParts.Seconds(count, bits, primes) * Ratio("trial division", count * bits, groupBits =>
        {
            // As in a plan, the primes' product is some tens of times as long as the orders'.
            int each = Math.Max(SmallestBits, (int)Math.Sqrt(groupBits * 500.0)), timed = Math.Max(1, groupBits / each);
            var share = new PrimeShare(Math.Max(PrimeShare.FirstSpan, 32L * groupBits));
            return _timings.SecondsOf($"trial {groupBits}", () => StageBenchmark.TrialDivision(each, timed, share)) / SmoothParts.Seconds(
                timed, each, share);
        });

    /// <summary>Sieving and multiplying the primes up to the bound.</summary>
    public double NewProducts(long bound)
    {
        const long Start = 1L << 30, Span = 1 << 24;
        return (double)bound / Span * _timings.SecondsOf("products", () => () => PrimeProducts.Multiply(Start, Start + Span));
    }

    private static double Squarings(int bits, int count) => QuickRings.Maker.Chooser.SecondsPerSquaring(bits, count);

    private static BigInteger[] RandomNumbers(int bits, int count)
    {
        var random = new SeededRandom((ulong)bits);
        return [.. Enumerable.Range(0, count).Select(_ => RandomNumber(bits, random))];
    }

    /// <summary>For each bit of a whole exponent. A long one is timed at two short lengths, which tells the set-up from the rest.</summary>
    private double PerBit(string name, int bits, int count, double productsPerBit, Func<int, Action> workOfLength)
    {
        // The set-up takes as long as some hundreds of squarings, and must not drown the difference.
        const int FewestProducts = 1500;
        int length = (int)Math.Clamp(Math.Max(2 * Timings.CountFor(Squarings(bits, count)), FewestProducts) / productsPerBit, 16, bits);
        bool isMajor = count > 1 && productsPerBit == 1;
        double whole = SecondsAt(length);
        double each = length == bits ? 0 : (whole - SecondsAt(length / 8)) / (length - (length / 8));
        return (whole + (each * (bits - length))) / bits;

        double SecondsAt(int exponentBits) =>
            _timings.SecondsOf($"{name} {bits} {exponentBits}", () => workOfLength(exponentBits), isMajor);
    }

    private double TimePowers(int bits, int count) => PerBit($"powers of {count}", bits, count, productsPerBit: 1, length =>
    {
        Power[] powers = Array.ConvertAll(RandomNumbers(bits, count), n => new Power(2, n >> (bits - length), n));
        return () => LanePowers.Compute(powers, default);
    });

    private double TimeChecks(int bits, int count)
    {
        const double ProductsPerBit = 12;
        return PerBit($"checks of {count}", bits, count, ProductsPerBit, length =>
        {
            OrderClaim[] claims = Array.ConvertAll(RandomNumbers(bits, count), ClaimOf);
            return () => PointOrder.Check(claims, default);

            OrderClaim ClaimOf(BigInteger n) => new(n, n / 3, n / 5, n / 7, 2, (n >> (bits - length)) | 1);
        });
    }

    private double Ratio(string kind, int bits, Func<int, double> measure)
    {
        // Past sixteen million bits a timing takes minutes.
        const int LargestOctave = 14;
        int octave = (int)Math.Clamp(Math.Round(Math.Log2(Math.Max(1.0, bits) / SmallestBits)), 0, LargestOctave);
        return _ratios.TryGetValue((kind, octave), out double ratio) ? ratio : _ratios[(kind, octave)] = measure(SmallestBits << octave);
    }
}
