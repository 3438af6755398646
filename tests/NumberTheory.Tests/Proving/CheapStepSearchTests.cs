using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Tests.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

public class CheapStepSearchTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("3*2^2208+1", CertificateFormat.Json, typeof(ProthStep))]
    [InlineData("3*2^1274-1", CertificateFormat.Json, typeof(RieselStep))]
    [InlineData("2^4423-1", CertificateFormat.Json, typeof(LucasLehmerStep))]
    [InlineData("2^16+1", CertificateFormat.Json, typeof(PepinStep))]
    [InlineData("427!+1", CertificateFormat.Json, typeof(NMinusOneStep))]
    [InlineData("469!-1", CertificateFormat.Json, typeof(NPlusOneStep))]
    [InlineData("2657#+1", CertificateFormat.Json, typeof(NMinusOneStep))]
    [InlineData("2377#-1", CertificateFormat.Json, typeof(NPlusOneStep))]
    [InlineData("2^224-2^96+1", CertificateFormat.Json, typeof(NMinusOneStep))]
    [InlineData("3*2^2208+1", CertificateFormat.Mpu, typeof(ProthStep))]
    [InlineData("427!+1", CertificateFormat.Mpu, typeof(NMinusOneStep))]
    [InlineData("2^255-19", CertificateFormat.Json, typeof(NMinusOneStep))]
    [InlineData("469!-1", CertificateFormat.Mpu, null)]
    [InlineData("427!+1", CertificateFormat.Primo, null)]
    [InlineData("3*2^1274-1", CertificateFormat.Pari, null)]
    [InlineData("10^499+153", CertificateFormat.Json, null)]
    internal async Task A_prime_gets_the_cheapest_step_that_its_format_carries(string number, CertificateFormat format, Type? kind)
    {
        BigInteger n = NumberExpression.Parse(number);
        StepOrEvidence attempt = await TryAsync(new ProofRequest(n) { Format = format, KnownFactors = [65147] });
        Assert.Null(attempt.Evidence);
        Assert.Equal(kind, attempt.Step?.GetType());
        Assert.True(kind is null || (Holds(attempt.Step) && FileFormat.Of(format).CanCarry(attempt.Step)));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(1)]
    public async Task A_known_factor_of_a_third_of_the_digits_is_enough(int side)
    {
        string[] lines = Pari.Run(
            "q=nextprime(10^70); r=nextprime(10^60)*nextprime(3*10^60); "
            + $"k=2; until(ispseudoprime(k*q*r-({side})), k+=2); print(q); print(k*q*r-({side}))");
        (BigInteger factor, BigInteger n) = (Big.FromDecimal(lines[0]), Big.FromDecimal(lines[1]));
        Assert.Equal(StepOrEvidence.Undecided, await TryAsync(new ProofRequest(n)));
        ProofStep step = (await TryAsync(new ProofRequest(n) { KnownFactors = [2 * factor] })).Step;
        Assert.IsType(side < 0 ? typeof(NMinusOneStep) : typeof(NPlusOneStep), step);
        Assert.Equal([2, factor], step.RestsOn);
        Assert.True(Holds(step));
    }

    [Fact]
    public async Task Every_number_in_a_range_gets_a_valid_step_or_evidence()
    {
        foreach (ulong n in Enumerable.Range(3, 3000).Concat(Enumerable.Range(1_050_000, 10_000)).Select(n => (ulong)n))
        {
            StepOrEvidence attempt = await TryAsync(new ProofRequest(n));
            bool isRight = Words.IsPrime(n)
                ? attempt.Step is not null && Holds(attempt.Step)
                : attempt is { Step: null, Evidence: not null };
            Assert.True(isRight, $"{n}");
        }
    }

    [Theory]
    [InlineData("154!+1")]
    [InlineData("320!+1")]
    [InlineData("340!+1")]
    [InlineData("399!+1")]
    [InlineData("427!+1")]
    public async Task Spare_primes_let_one_base_prove_a_factorial_prime(string number)
    {
        NMinusOneStep step = Assert.IsType<NMinusOneStep>((await TryAsync(new ProofRequest(NumberExpression.Parse(number)))).Step);
        Assert.Single(step.Factors.DistinctBy(factor => factor.Base));
        Assert.True(Holds(step));
    }

    [Fact]
    public async Task No_listed_composite_gets_a_step()
    {
        foreach (string[] row in Repository.Vectors("composites.tsv"))
        {
            Assert.Null((await TryAsync(new ProofRequest(NumberExpression.Parse(row[2])))).Step);
        }
    }

    [Theory]
    [InlineData("2^4423-1", true)]
    [InlineData("3*2^3912+1", true)]
    [InlineData("427!+1", true)]
    [InlineData("469!-1", true)]
    [InlineData("10^999+7", false)]
    public async Task Wrong_residues_from_a_worker_do_not_make_a_prime_composite(string number, bool hasStep)
    {
        int faults = 0;
        List<string> reports = [];
        object SpoilTwice(object result) => result is Rung rung && ++faults <= 2 ? rung with { Term = rung.Term + faults + 2 } : result;
        var bench = new Workbench { Tamper = SpoilTwice };
        JobContext context = bench.Context with { ReportWrongResult = reports.Add };
        StepOrEvidence attempt = await TryAsync(new ProofRequest(NumberExpression.Parse(number)), context);
        Assert.Null(attempt.Evidence);
        Assert.Equal(hasStep, attempt.Step is not null && Holds(attempt.Step));
        Assert.NotEmpty(reports);
    }

    [Fact]
    public async Task A_composite_of_special_form_is_confirmed_without_complaint() => Assert.Equal(
        StepOrEvidence.Composite(EvidenceKind.SpecialFormWitness, 4),
        await TryAsync(new ProofRequest((BigInteger.One << 1277) - 1), new Workbench().Context with { ReportWrongResult = Assert.Fail }));

    [Fact]
    public Task A_safe_prime_rests_on_its_half() => Assert.AllAsync(Enumerable.Range(4, 5000), async p =>
    {
        StepOrEvidence attempt = await CheapStepSearch.SafePrimeStepAsync(p, new Workbench().Context, Cancellation);
        if (Words.IsPrime((ulong)p))
        {
            Assert.Equal([p / 2], attempt.Step.RestsOn);
            Assert.True(Holds(attempt.Step));
        }
        else
        {
            Assert.True(attempt.Evidence is not null || !Words.IsPrime((ulong)p / 2));
        }
    });

    [Theory]
    [InlineData("3*2^2208+1", 1)]
    [InlineData("3*2^1274-1", 1)]
    [InlineData("2^4423-1", 1)]
    [InlineData("427!+1", 1)]
    [InlineData("469!-1", 1)]
    [InlineData("2*168*(2^521-1)+1", 2)]
    public async Task A_whole_proof_of_a_special_prime_has_no_curve(string number, int steps)
    {
        using var runner = new LocalRunner(2);
        var request = new ProofRequest(NumberExpression.Parse(number));
        ProofOutcome outcome = await ProofDriver.RunAsync(request, new JobContext(runner, new MemoryJournal()), Cancellation);
        Certificate certificate = Assert.IsType<ProofOutcome.Prime>(outcome).Certificate;
        Assert.Equal(steps, certificate.Steps.Count);
        Assert.DoesNotContain(certificate.Steps, step => step is EllipticStep);
    }

    private static bool Holds(ProofStep step) => new StepCheckWork([step]).Execute(NoCache.Instance, Cancellation) is [null];

    private static Task<StepOrEvidence> TryAsync(ProofRequest request, JobContext context = null) =>
        CheapStepSearch.TryStepAsync(request.Number, request, context ?? new Workbench().Context, Cancellation);
}
