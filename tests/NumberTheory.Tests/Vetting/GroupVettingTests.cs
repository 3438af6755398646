using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Tests.PointCounting;
using Downrun.NumberTheory.Vetting;
using static Downrun.NumberTheory.Tests.Vetting.DerWriting;

namespace Downrun.NumberTheory.Tests.Vetting;

public class GroupVettingTests
{
    private const string X942Key = "1.2.840.10046.2.1";
    private const string DsaKey = "1.2.840.10040.4.1";

    [Theory]
    [InlineData(1, 80)]
    [InlineData(2, 100)]
    [InlineData(3, 200)]
    public async Task Changing_each_field_of_a_sound_group_fails_the_right_check(int seed, int orderBits)
    {
        BigInteger[] numbers = Counting.Numbers(Pari.Run($$"""
            setrand({{seed}}); q = randomprime([2^{{orderBits - 1}}, 2^{{orderBits}}]);
            until(ispseudoprime(p), j = 2 * random(2^(256 - {{orderBits}})); p = j * q + 1);
            g = Mod(random(p), p)^j; c = p; until(!ispseudoprime(c), c += 2 * q);
            print(p, " ", q, " ", lift(g), " ", lift(g^random(q)), " ", nextprime(p + 1), " ", nextprime(q + 1), " ", c)
            """)[0]);
        (BigInteger p, BigInteger q, BigInteger g, BigInteger y) = (numbers[0], numbers[1], numbers[2], numbers[3]);
        (BigInteger otherP, BigInteger otherQ, BigInteger compositeP) = (numbers[4], numbers[5], numbers[6]);

        await ExpectAsync("", p, q, g, y);
        await ExpectAsync("p-prime generator public-key", compositeP, q, g, y);
        await ExpectAsync("q-divides generator public-key", otherP, q, g, y);
        await ExpectAsync("q-divides generator public-key", p, otherQ, g, y);
        await ExpectAsync("q-prime", p, 2 * q, g, y);
        await ExpectAsync("q-prime", p, 1, g, y);
        await ExpectAsync("q-prime", p, -q, g, y);
        await ExpectAsync("p-prime generator public-key", -p, q, g, y);
        foreach (BigInteger stray in (BigInteger[])[0, 1, p - 1, p, g + 1, p - g, g + p, g - p])
        {
            await ExpectAsync("generator", p, q, stray, y);
            await ExpectAsync("public-key", p, q, g, stray);
        }

        Assert.Equal("", (await Vet.RunAsync(Pem("X9.42 DH PARAMETERS", Sequence(p, g, q, (p - 1) / q)))).Failed());
        Assert.Equal("q-divides", (await Vet.RunAsync(Pem("X9.42 DH PARAMETERS", Sequence(p, g, q, 2)))).Failed());

        static async Task ExpectAsync(string failed, BigInteger p, BigInteger q, BigInteger g, BigInteger y)
        {
            Assert.Equal(failed, (await Vet.RunAsync(PublicKey(X942Key, Sequence(p, g, q), Encode(y)))).Failed());
            Assert.Equal(failed, (await Vet.RunAsync(PublicKey(DsaKey, Sequence(p, q, g), Encode(y)))).Failed());
        }
    }

    [Fact]
    public async Task Every_small_group_is_judged_as_by_listing_its_powers()
    {
        for (int p = 0; p < 50; p++)
        {
            for (int g = 0; g <= p; g++)
            {
                int order = g < p ? Enumerable.Range(1, p).FirstOrDefault(k => BigInteger.ModPow(g, k, p).IsOne) : 0;
                foreach (int? q in (int?[])[null, 2, 3, 4, 5, 11, order])
                {
                    int claimed = q ?? (p / 2);
                    bool generates = order == claimed || (order == 2 * claimed && p == order + 1);
                    bool isSound = IsPrime(p) && IsPrime(claimed) && generates && g != p - 1;
                    Assert.True(isSound == (await Vet.RunAsync(new GroupParameters(p, g, q))).IsSound, $"p {p}, g {g}, q {q}");
                }
            }
        }

        static bool IsPrime(int n) => n >= 2 && Enumerable.Range(2, n - 2).All(divisor => n % divisor != 0);
    }

    [Fact]
    public async Task A_generator_of_order_2q_is_a_warning_and_its_keys_are_sound()
    {
        // 2039 = 2·1019 + 1, and 7 is no square modulo it.
        VetResult result = await Vet.RunAsync(new GroupParameters(2039, 7) { PublicKey = 343 });
        Assert.Equal(("", CheckResult.Warning), (result.Failed(), result.Line("generator").Result));
        Assert.Equal("public-key", (await Vet.RunAsync(new GroupParameters(2039, 7) { PublicKey = 2038 })).Failed());
        Assert.Equal("public-key", (await Vet.RunAsync(new GroupParameters(2039, 49) { PublicKey = 343 })).Failed());
    }

    [Fact]
    public async Task A_safe_prime_takes_one_proof_that_yields_both_certificates()
    {
        var group = (GroupParameters)Vet.ReadOne(Vet.Sample("dh-sound.pem"));
        var jobs = new RecordedJobs();
        VetResult result = await Vet.RunAsync(group, jobs);
        Assert.True(Assert.IsType<ProofRequest>(Assert.Single(jobs.Requests)).Safe);
        Assert.Equal([group.P, group.P / 2], result.Primes.Select(prime => prime.Certificate.Number));
        foreach (ProvedPrime prime in result.Primes)
        {
            Assert.True((await Verifier.VerifyAsync(prime.Certificate, new WireRunner(), Counting.Token)).IsValid);
        }
    }

    [Fact]
    public async Task A_proof_that_does_not_end_leaves_the_set_undecided()
    {
        var jobs = new RecordedJobs { Override = _ => new ProofOutcome.Undecided("No luck.") };
        VetResult result = await Vet.RunAsync(Vet.ReadOne(Vet.Sample("dh-sound.pem")), jobs);
        Assert.False(result.IsSound);
        Assert.Empty(result.NamesOf(CheckResult.Failed));
        Assert.Equal(["p-prime", "q-prime"], result.NamesOf(CheckResult.Undecided));
    }

    [Fact]
    public async Task A_long_proof_is_spent_on_a_failed_set_only_for_its_certificate()
    {
        var failing = new GroupParameters((BigInteger.One << 2203) - 1, 1, 3);
        var jobs = new RecordedJobs();
        VetResult result = await Vet.RunAsync(failing, jobs);
        Assert.Equal(("generator", CheckResult.Skipped), (result.Failed(), result.Line("p-prime").Result));
        Assert.Empty(jobs.Requests);
        Assert.Equal(2, (await Vet.RunAsync(failing, jobs, CertificateFormat.Json)).Primes.Count);
    }

    [Theory]
    [InlineData(112, 2048, 224, 225, true)]
    [InlineData(112, 2048, 224, 160, false)]
    [InlineData(112, 2047, 224, 0, false)]
    [InlineData(112, 2048, 223, 0, false)]
    [InlineData(80, 1024, 160, 0, true)]
    [InlineData(113, 2048, 2047, 0, false)]
    [InlineData(128, 3072, 256, 0, true)]
    public void A_group_has_the_strength_that_is_asked_for(int security, int pBits, int qBits, int keyBits, bool passes)
    {
        var group = new GroupParameters(BigInteger.One << (pBits - 1), 2) { PrivateKeyBits = keyBits };
        Check size = new Strength(security).SizeOf(group, BigInteger.One << (qBits - 1));
        Assert.Equal(passes ? CheckResult.Passed : CheckResult.Failed, size.Result);
    }
}
