using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>
/// The group over F_(p^degree) as Z/n₁ × Z/n₂. Since n₂ divides both q − 1 and the order, only their gcd is factored.
/// For each of its primes r, n₁ holds the highest order among random points, and each misses it with a chance of 1/r at most.
/// </summary>
[WorkKind("group-structure")]
internal sealed class GroupWork(CurveEquation equation, int degree, BigInteger order) : CountingWork<GroupStructure>(equation)
{
    private const int ConfidenceBits = 64;
    private const int MostExtensionBits = 3200;

    // A field of a higher degree has to be found first, by trying about as many polynomials as its degree.
    private const int MostHighDegreeBits = 600;
    private const int PointsForLargePrimes = 8;

    // A short try first, since what it leaves may need no factoring.
    private static readonly double[] FactoringSeconds = [0.1, 10];

    public GroupWork(WireReader reader)
        : this(CurveEquation.Read(reader), reader.ReadInt(), reader.ReadBig())
    {
    }

    public override GroupStructure Execute(IBlobCache cache, CancellationToken cancellation)
    {
        BigInteger common = Big.Gcd(order, Big.ModPow(Equation.P, degree, order) - 1);
        if (common.IsOne)
        {
            return new([order]);
        }

        // With t = ±2√q Frobenius is the integer t/2, so the points are those that t/2 − 1 kills (Schoof 1987).
        BigInteger side = Big.Sqrt(order), q = BigInteger.Pow(Equation.P, degree);
        if (Big.Multiply(side, side) == order && (q == order + (2 * side) + 1 || q == order - (2 * side) + 1))
        {
            return new([side, side]);
        }

        if (ObstacleToWholeField() is string obstacle)
        {
            return new([], obstacle);
        }

        var random = new SeededRandom(0);
        WeierstrassCurve curve = OverWholeField(random, cancellation);
        BigInteger unfactored = common;
        foreach (double seconds in FactoringSeconds)
        {
            (IReadOnlyList<PrimePower> powers, unfactored) = PartialFactoring.Factor(common, new FactoringBudget(seconds), cancellation);
            if (unfactored.IsOne || IsInSmallerFactor(unfactored, curve, random, cancellation))
            {
                BigInteger[] primes = [.. powers.Select(power => power.Prime).Where(prime => (order % (prime * prime)).IsZero)];
                BigInteger smaller = unfactored * SmallerFactor(primes, curve, random, cancellation);
                return new(smaller.IsOne ? [order] : [order / smaller, smaller]);
            }
        }

        return new([], $"it needs the factors of {Big.ToDecimal(unfactored)}, which divides both the order and q - 1");
    }

    public override void Write(WireWriter writer)
    {
        base.Write(writer);
        writer.WriteInt(degree);
        writer.WriteBig(order);
    }

    public override void WriteResult(WireWriter writer, GroupStructure result) => result.Write(writer);

    public override GroupStructure ReadResult(WireReader reader) => GroupStructure.Read(reader);

    private string? ObstacleToWholeField()
    {
        if (degree == Equation.FieldDegree)
        {
            return null;
        }

        bool isLow = degree <= CountLimits.MostFieldDegree;
        if (Equation.FieldDegree > 1 && !(isLow && Equation.IsShort))
        {
            return $"it needs points over the field of degree {degree}; give the curve with a --modulus of that degree";
        }

        return degree * BigInteger.Log(Equation.P, 2) <= (isLow ? MostExtensionBits : MostHighDegreeBits)
            ? null
            : $"it needs points over the field, which is limited to {MostHighDegreeBits} bits, "
                + $"or to {MostExtensionBits} up to degree {CountLimits.MostFieldDegree}";
    }

    private WeierstrassCurve OverWholeField(SeededRandom random, CancellationToken cancellation)
    {
        if (degree == Equation.FieldDegree)
        {
            return Equation.ToWeierstrass();
        }

        var field = GaloisField.OfDegree(Equation.P, degree, random, cancellation);
        GaloisElement z = Equation.FieldDegree == 1 ? field[0] : RootOfModulus(field, random, cancellation);
        return Equation.ToWeierstrass(terms => Enumerable.Reverse(terms).Aggregate(field[0], (sum, term) => (sum * z) + field[term]));
    }

    private GaloisElement RootOfModulus(GaloisField field, SeededRandom random, CancellationToken cancellation)
    {
        var modulus = Polynomial.FromIntegers(new Field(Equation.P).Extend(field.Modulus), Equation.Modulus);
        Element root = RootFinder.FindRoot(modulus, random, cancellation)
            ?? throw new ArithmeticException("The curve's field was not found in its extension.");
        return field.FromCoordinates(root.Coordinates);
    }

    // A divisor whose primes are all large needs no factoring if all of it lies in n₂, as for pairing curves over their large field.
    private bool IsInSmallerFactor(BigInteger divisor, WeierstrassCurve curve, SeededRandom random, CancellationToken cancellation) =>
        (order % (divisor * divisor)).IsZero
        && Enumerable.Range(0, PointsForLargePrimes)
            .Select(_ => curve.RandomPoint(1, random, cancellation))
            .All(drawn => drawn.Model.Multiply(drawn.Point, order / divisor, cancellation) is null);

    // The part of n₂ that is made of the given primes.
    private BigInteger SmallerFactor(BigInteger[] primes, WeierstrassCurve curve, SeededRandom random, CancellationToken cancellation)
    {
        BigInteger[] parts = Array.ConvertAll(primes, FullPower), highestOrders = Array.ConvertAll(primes, _ => BigInteger.One);
        BigInteger whole = Big.Product(parts);
        for (int drawn = 0; ; drawn++)
        {
            bool MayGrow(int i) => highestOrders[i] < parts[i] && drawn * BigInteger.Log(primes[i], 2) < ConfidenceBits;
            int[] open = [.. Enumerable.Range(0, primes.Length).Where(MayGrow)];
            if (open.Length == 0)
            {
                return whole / Big.Product(highestOrders);
            }

            cancellation.ThrowIfCancellationRequested();
            (WeierstrassCurve model, WeierstrassPoint? point) = curve.RandomPoint(1, random, cancellation);
            point = model.Multiply(point, order / whole, cancellation);
            foreach (int i in open)
            {
                WeierstrassPoint? rest = model.Multiply(point, whole / parts[i] * highestOrders[i], cancellation);
                for (; rest is not null && highestOrders[i] < parts[i]; rest = model.Multiply(rest, primes[i], cancellation))
                {
                    highestOrders[i] *= primes[i];
                }
            }
        }
    }

    private BigInteger FullPower(BigInteger prime) => order / Big.RemoveFactor(order, prime).Cofactor;
}
