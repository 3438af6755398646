using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Primality;

namespace Downrun.NumberTheory.Tests.Polynomials;

public class PolynomialTests
{
    private static CancellationToken Token => TestContext.Current.CancellationToken;

    public static TheoryData<int, int> Primes => new() { { 3, 3 }, { 10, 3 }, { 61, 1 }, { 127, 1 }, { 255, 19 }, { 521, 1 }, { 1279, 1 } };

    [Theory]
    [MemberData(nameof(Primes))]
    public void Products_match_integer_arithmetic_across_every_threshold(int bits, int offset)
    {
        var (field, random) = Setting(bits, offset);
        foreach (var (m, n) in new[] { (1, 1), (2, 9), (4, 4), (16, 70), (17, 17), (33, 32), (64, 66), (130, 40) })
        {
            BigInteger[] a = Draw(field, random, m), b = Draw(field, random, n), expected = new BigInteger[m + n - 1];
            for (int i = 0; i < m * n; i++)
            {
                expected[(i / n) + (i % n)] += a[i / n] * b[i % n];
            }

            Polynomial product = Polynomial.FromIntegers(field, a) * Polynomial.FromIntegers(field, b);
            Assert.Equal(expected.Select(value => value % field.Size), expected.Select((_, i) => product[i].ToInteger()));
        }
    }

    [Fact]
    public void The_largest_coefficients_do_not_overflow_at_any_size_of_modulus()
    {
        for (int bits = 3; bits < 700; bits++)
        {
            var field = new Field((BigInteger.One << bits) - 1);
            BigInteger half = field.Size / 2;
            Polynomial full = Polynomial.FromIntegers(field, Enumerable.Repeat(half, 40));
            Assert.Equal(40 * half * half % field.Size, (full * full)[39].ToInteger());
        }
    }

    [Theory]
    [MemberData(nameof(Primes))]
    public void Quotient_rings_agree_with_division(int bits, int offset)
    {
        var (field, random) = Setting(bits, offset);
        foreach (int degree in new[] { 1, 2, 7, 40, 41, 64, 65, 100 })
        {
            Polynomial modulus = Monic(field, random, degree), a = Monic(field, random, degree - 1), b = Monic(field, random, degree - 1);
            var ring = new QuotientRing(modulus, Token);
            var (quotient, remainder) = (a * b).DivRem(modulus);
            Assert.True(remainder.Degree < degree && ((quotient * modulus) + remainder).IsEqualTo(a * b));
            Assert.True((ring[a] * ring[b]).Value.IsEqualTo(remainder));
            Assert.True(ring.PowerOfX(1234).IsEqualTo(ring[Polynomial.Monomial(field, 1234)]));
            Assert.True(ring.X.Power(1234).IsEqualTo(ring.PowerOfX(1234)));

            // Frobenius is a ring map, so a(x^p) = a(x)^p.
            Assert.True(bits > 255 || new Composition(ring.PowerOfX(field.Size), 1).Apply(ring[a]).IsEqualTo(ring[a].Power(field.Size)));
        }
    }

    [Theory]
    [InlineData(3, 3)]
    [InlineData(127, 1)]
    public void Half_gcd_agrees_with_Euclid(int bits, int offset)
    {
        var (field, random) = Setting(bits, offset);
        for (int degree = 1; degree < 90; degree += 7)
        {
            Polynomial common = Monic(field, random, degree / 3);
            Polynomial a = common * Monic(field, random, degree);
            Polynomial b = common * Monic(field, random, degree + 2);
            Polynomial gcd = a.Gcd(b, halfGcdDegree: 2, Token);
            Assert.True(gcd.IsEqualTo(a.Gcd(b, int.MaxValue, Token)));
            Assert.True(gcd.DivRem(common).Remainder.IsZero && a.DivRem(gcd).Remainder.IsZero);
        }
    }

    [Theory]
    [MemberData(nameof(Primes))]
    public void A_root_of_a_split_polynomial_is_found(int bits, int offset)
    {
        var (field, random) = Setting(bits, offset);
        foreach (int degree in new[] { 1, 2, 3, 12, 45 })
        {
            BigInteger[] roots = Draw(field, random, degree);
            Polynomial product = roots.Select(root => Polynomial.FromIntegers(field, [-root, 1])).Aggregate((a, b) => a * b);
            BigInteger[] coefficients = [.. Enumerable.Range(0, degree + 1).Select(i => product[i].ToInteger())];
            Assert.Contains(RootFinder.FindRoot(coefficients, field.Size, 1, Token).Value, roots);
        }
    }

    [Fact]
    public void Root_finding_ends_without_a_root_or_a_prime()
    {
        BigInteger p = (BigInteger.One << 127) - 1;
        Assert.Null(RootFinder.FindRoot([1, 0, 1], p, 1, Token));
        Assert.Null(RootFinder.FindRoot([5], p, 1, Token));
        Assert.Null(RootFinder.FindRoot([-6, 11, -6, 1], p * ((BigInteger.One << 89) - 1), 1, Token));
        Assert.Equal(3, RootFinder.FindRoot([9, -6, 1], p, 1, Token));
    }

    [Fact]
    public void An_extension_field_has_the_order_that_it_should()
    {
        Field field = new Field(1021).Extend([-10, 0, 0, 1]);
        Element x = field.Random(new SeededRandom(4));
        Assert.Equal([10, 0, 0], field.FromCoordinates([0, 1]).Power(3).Coordinates);
        Assert.True(x.Power(field.Size).IsEqualTo(x) && !x.Power(1021).IsEqualTo(x));
        Assert.Equal([1, 0, 0], (x * x.Inverse()).Coordinates);
    }

    // The sizes lie on both sides of the room for folding unreduced, and the degrees on both sides of a full sum of products.
    [Theory]
    [InlineData(3, 2)]
    [InlineData(118, 2)]
    [InlineData(119, 2)]
    [InlineData(178, 3)]
    [InlineData(64, 6)]
    [InlineData(130, 15)]
    [InlineData(20, 32)]
    public void Products_inverses_and_conjugates_in_an_extension_agree_with_those_of_single_elements(int bits, int degree)
    {
        var random = new SeededRandom((ulong)bits);
        BigInteger p = (BigInteger.One << bits) - 1;
        while (Screening.Run(p, Token) is not null)
        {
            p -= 2;
        }

        GaloisField reference = GaloisField.OfDegree(p, degree, random, Token);
        Field field = new Field(p).Extend(reference.Modulus);
        for (int i = 0; i < 4; i++)
        {
            GaloisElement a = reference.ElementAt(1 + random.Below(reference.Size - 1)), b = reference.Random(random);
            Element x = field.FromCoordinates(a.Coordinates), y = field.FromCoordinates(b.Coordinates);
            Assert.Equal(((a * b) - a).Coordinates, ((x * y) - x).Coordinates);
            Assert.Equal(a.Inverse().Coordinates, x.Inverse().Coordinates);
            Assert.Equal(a.Power(p, Token).Coordinates, field.Coordinates(field.Conjugates(x.Value)));
        }
    }

    private static (Field, SeededRandom) Setting(int bits, int offset) =>
        (new Field((BigInteger.One << bits) - offset), new SeededRandom((ulong)bits));

    private static BigInteger[] Draw(Field field, SeededRandom random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.Below(field.Size))];

    private static Polynomial Monic(Field field, SeededRandom random, int degree) =>
        Polynomial.FromIntegers(field, [.. Draw(field, random, degree), 1]);
}
