using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

public class DiscriminantTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(3, 3000)]
    [InlineData(1_000_000, 1_001_500)]
    [InlineData(1L << 38, (1L << 38) + 20_000)]
    public void Class_numbers_nearly_always_match_PARI(long from, long to)
    {
        // Each line has the class number, and the signed primes, which must fit an int.
        string[] lines = Pari.Run($$"""
            {for(d = {{from}}, {{to}}, if(isfundamental(-d) && vecmax(f = factor(d)[, 1]) < 2^20,
              odd = [kronecker(-1, p) * p | p <- Vec(f), p > 2]; even = -d / vecprod(odd);
              print(qfbclassno(-d), " ", strjoin(if(even == 1, odd, concat(even, odd)), " "))))}
            """);
        int wrong = 0;
        foreach (long[] line in lines.Select(line => Array.ConvertAll(line.Split(' '), long.Parse)))
        {
            EulerProduct product = line[1..].Aggregate(EulerProduct.Empty, (all, prime) => all.Times(EulerProduct.Of((int)prime)));
            long perGenus = line[0] >> (line.Length - 2);
            Assert.InRange(product.ClassesPerGenus / perGenus, product.Value >= -4 ? 0.3 : 0.85, 1.15);
            wrong += ClassNumbers.PerGenus(product, product.ClassesPerGenus) == perGenus ? 0 : 1;
        }

        Assert.InRange(lines.Length, 400, int.MaxValue);
        Assert.InRange(wrong, 0, lines.Length / 100);
    }

    [Theory]
    [InlineData(8)]
    [InlineData(1000)]
    public void Bands_slices_and_rounds_list_each_discriminant_of_a_region_once(int rootsInBlock)
    {
        BigInteger n = NumberOf(6000, seed: 1);
        int[] primes = new SignedPrimes(n).First(260);
        Assert.All(primes, prime => Assert.Equal(1, Big.Jacobi(prime, n)));
        Region[] regions = [new(20, 1), new(45, 1), new(250, 1), new(260, 3)];
        long[] whole = [.. List(n, regions[^1]).Select(offer => offer.Discriminant.Value)];
        var state = new SearchState();
        state.Apply(new SearchEvent.RootsFound(new RootTable(primes, Array.ConvertAll(primes, _ => BigInteger.One))));
        var plan = new StepModel(n, new Capacity(1), CurveLimits.None, 0) { RootsInBlock = rootsInBlock };
        var bands = new RootBands(plan, state);
        List<long> pieces = [];
        foreach (Region region in regions)
        {
            state.Apply(new SearchEvent.RoundBegun(region, 7));
            pieces.AddRange(
                from band in bands.Cut()
                let given = band.Blocks.SelectMany(block => bands.Block(block).Value.SignedPrimes).ToArray()
                from slice in band.Slices
                from offer in new DiscriminantListing(given, slice, plan.Costs, Cancellation).List()
                select offer.Discriminant.Value);
        }

        Assert.Equal(whole.Order(), pieces.Order());
        Assert.Equal(whole.Length, whole.Distinct().Count());
        Assert.Equal([$"{whole.Length}"], Pari.Run($"print(#[d | d <- [{string.Join(',', whole)}], d < 0 && isfundamental(d)])"));
    }

    [Theory]
    [InlineData(1000, 12, 6)]
    [InlineData(3300, 40, 5)]
    [InlineData(6600, 80, 4)]
    [InlineData(16_600, 150, 3)]
    [Trait("Category", "Thorough")]
    public void The_model_foresees_what_a_listing_yields(int bits, int primes, int priceStep)
    {
        var region = new Region(primes, priceStep);
        BigInteger[] numbers = [.. Enumerable.Range(0, 6).Select(seed => NumberOf(bits, seed))];
        double listed = numbers.Sum(n => List(n, region).Sum(offer => offer.ExpectedOrders));
        double foreseen = numbers.Sum(n => new SupplyModel(new SignedPrimes(n), StepCosts.For(bits)).Of(region).Orders);
        Assert.InRange(listed / foreseen, 0.7, 1.4);
    }

    [Fact]
    public void Richness_foresees_which_numbers_have_many_orders()
    {
        BigInteger[] numbers =
            [.. Enumerable.Range(0, 40).Select(seed => NumberOf(16_600, seed)).OrderByDescending(n => Richness.Of(n, 1))];
        double Orders(BigInteger n) => new SupplyModel(new SignedPrimes(n), StepCosts.For(16_600)).Of(new Region(150, 3)).Orders;
        Assert.InRange(numbers[..10].Sum(Orders) / numbers[^10..].Sum(Orders), 1.8, 100);
    }

    internal static BigInteger NumberOf(int bits, int seed)
    {
        BigInteger n = (BigInteger.One << (bits - 1)) + new SeededRandom((ulong)seed).Below(BigInteger.One << (bits - 1));
        while (!Big.Gcd(n, 2 * 3 * 5 * 7 * 11 * 13 * 17 * 19).IsOne)
        {
            n++;
        }

        return n;
    }

    private static List<Offer> List(BigInteger n, Region region)
    {
        var whole = new Slice(Region.Empty.PriceStep, region.PriceStep, 0, 0, 0, 1);
        return new DiscriminantListing(
            new SignedPrimes(n).First(region.Primes), whole, StepCosts.For(n.GetBitLength()), Cancellation).List();
    }
}
