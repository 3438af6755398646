using Downrun.NumberTheory.ComplexMultiplication;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// The classes in a genus, by baby steps and giant steps near Euler's product (Shanks 1971). No table limits the discriminant.
/// The number is nearly always right. It only steers the search, so an error in it costs time alone.
/// </summary>
internal static class ClassNumbers
{
    /// <summary>Four standard deviations of <see cref="EulerProduct.ClassesPerGenus"/>.</summary>
    private const double Spread = 0.1;

    /// <summary>If this many elements leave a doubt, the group is far from cyclic, and the nearest candidate is as good as any.</summary>
    private const int MostElements = 3;

    private const int RememberedBits = 18;
    private const int ValueBits = 23;

    /// <summary>Each word holds |D| above its number. Steps share many of their discriminants.</summary>
    private static readonly long[] Remembered = new long[1 << RememberedBits];

    public static int PerGenus(Discriminant discriminant)
    {
        EulerProduct product =
            discriminant.SignedPrimes.Aggregate(EulerProduct.Empty, (sofar, prime) => sofar.Times(EulerProduct.Of(prime)));
        return PerGenus(product, product.ClassesPerGenus);
    }

    public static int PerGenus(in EulerProduct discriminant, double estimate)
    {
        int least = (int)Math.Ceiling(estimate * (1 - Spread)), most = (int)(estimate * (1 + Spread));
        if (least >= most)
        {
            return Math.Max(1, (int)Math.Round(estimate));
        }

        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        long magnitude = -discriminant.Value;
        ref long slot = ref Remembered[unchecked((ulong)magnitude * GoldenRatio) >> (64 - RememberedBits)];
        long known = Volatile.Read(ref slot);
        if (known >> ValueBits != magnitude)
        {
            known = (magnitude << ValueBits) | (uint)Search(discriminant, estimate, least, most);
            Volatile.Write(ref slot, known);
        }

        return (int)(known & ((1 << ValueBits) - 1));
    }

    private static int Search(EulerProduct discriminant, double estimate, int least, int most)
    {
        List<int>? candidates = null;
        foreach (int prime in discriminant.SplitPrimes.Take(MostElements))
        {
            // The squares are the principal genus.
            QuadraticForm element = FormAbove(prime, discriminant.Value).Power(2);
            candidates = candidates?.FindAll(order => element.Power(order).A == 1) ?? MultiplesOfOrder(element, least, most);
            if (candidates.Count <= 1)
            {
                break;
            }
        }

        return candidates is { Count: > 0 } ? candidates.MinBy(order => Math.Abs(order - estimate)) : (int)Math.Round(estimate);
    }

    private static QuadraticForm FormAbove(int splitPrime, long discriminant)
    {
        int modulus = 4 * splitPrime, residue = (int)((discriminant % modulus) + modulus) % modulus, b = residue & 1;
        while (b * b % modulus != residue)
        {
            b += 2;
        }

        return new QuadraticForm(splitPrime, b, ((b * b) - discriminant) / modulus).Reduced();
    }

    /// <summary>An inverse has the same A and the opposite B, so each baby step serves on both sides of a giant step.</summary>
    private static List<int> MultiplesOfOrder(QuadraticForm element, int least, int most)
    {
        int reach = (int)Math.Sqrt((most - least) / 2.0) + 1, stride = (2 * reach) + 1;
        Span<QuadraticForm> powers = stackalloc QuadraticForm[reach + 1];
        powers[1] = element;
        for (int i = 2; i <= reach; i++)
        {
            powers[i] = powers[i - 1].Compose(element);
        }

        QuadraticForm step = powers[reach].Power(2).Compose(element);
        int firstStep = Math.Max(1, (least + reach) / stride);
        QuadraticForm giant = step.Power(firstStep);
        List<int> multiples = [];
        for (int centre = firstStep * stride; centre - reach <= most; centre += stride, giant = giant.Compose(step))
        {
            Note(giant.A == 1, centre);
            for (int i = 1; i <= reach; i++)
            {
                Note(powers[i] == giant, centre - i);
                Note(powers[i].A == giant.A && (giant with { B = -giant.B }).Reduced() == powers[i], centre + i);
            }
        }

        return multiples;

        void Note(bool isMultiple, int exponent)
        {
            if (isMultiple && exponent >= least && exponent <= most)
            {
                multiples.Add(exponent);
            }
        }
    }
}
