using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Tests.Primality;

namespace Downrun.NumberTheory.Tests.Proving;

public class ClassicalProofTests
{
    /// <summary>A prime whose neighbours have no factors within reach but these.</summary>
    private static readonly Lazy<BigInteger[]> Hard = new(() => Array.ConvertAll(
        Pari.Run("setrand(29); f=randomprime([10^62,10^63]); g=randomprime(10^70)*randomprime(10^68);"
            + "k=2; while(!ispseudoprime(k*f*g+1),k+=2); print(k*f*g+1); print(f); print(log(k*f)/log(k*f*g)*10^6\\1)"),
        text => NumberExpression.Parse(text)));

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("(1187^181-1)/1186", ProofMethod.Auto)]
    [InlineData("(10^317-1)/9", ProofMethod.Classical)]
    [InlineData("fib(571)", ProofMethod.Classical)]
    public async Task A_number_whose_neighbour_splits_needs_no_curve_for_itself(string number, object method)
    {
        var request = new ProofRequest(NumberExpression.Parse(number)) { Method = (ProofMethod)method };
        var prime = Assert.IsType<ProofOutcome.Prime>(await ProofDriver.RunAsync(request, new Workbench().Context, Cancellation));
        Assert.IsNotType<EllipticStep>(prime.Certificate.Steps.Single(step => step.N == request.Number));
        Assert.InRange(Math.Max(prime.Coverage.Minus, prime.Coverage.Plus), 0.33, 1);
    }

    [Fact]
    public async Task Factors_that_fall_short_are_measured_also_when_the_proof_is_resumed()
    {
        var request = new ProofRequest(Hard.Value[0]) { KnownFactors = [Hard.Value[1]] };
        var bench = new Workbench();
        ProofOutcome first = await ProofDriver.RunAsync(request, bench.Context, Cancellation);
        Assert.IsType<ProofOutcome.Prime>(first);
        Assert.Equal((double)Hard.Value[2] / 1e6, first.Coverage.Minus, 1e-5);
        Assert.Matches(@"32\.\d% of N-1 \([1-3] digits? short", first.Coverage.Describe(request.Number));
        Assert.Equal(first.Coverage, (await ProofDriver.RunAsync(request, bench.Context, Cancellation)).Coverage);
    }

    [Fact]
    public async Task A_composite_is_found_out_and_a_format_without_the_step_is_undecided()
    {
        var request = new ProofRequest(NumberExpression.Parse("(10^313-1)/9")) { Method = ProofMethod.Classical };
        Assert.IsType<ProofOutcome.Composite>(await ProofDriver.RunAsync(request, new Workbench().Context, Cancellation));
        request = request with { Number = NumberExpression.Parse("154!+1"), Format = CertificateFormat.Primo };
        var outcome = Assert.IsType<ProofOutcome.Undecided>(await ProofDriver.RunAsync(request, new Workbench().Context, Cancellation));
        Assert.Matches("% of N-1.*format", outcome.Reason);
    }

    [Fact]
    public async Task A_factoring_that_is_cut_off_goes_on_from_its_saved_attempts()
    {
        var whole = new Workbench();
        await FactorAsync(whole);
        int attempts = 0;
        var cut = new Workbench { Tamper = result => result is Split && ++attempts == whole.Items / 2 ? throw new IOException() : result };
        await Assert.ThrowsAsync<IOException>(() => FactorAsync(cut));
        var resumed = new Workbench { Journal = cut.Journal };
        await FactorAsync(resumed);
        Assert.InRange(resumed.Items, 1, whole.Items * 3 / 4);

        static Task FactorAsync(Workbench bench) => new NeighbourSearch(Hard.Value[0], [Neighbour.Below], new FactoringBudget(1))
            .RunAsync(new TestRun(bench.Context, Cancellation) { PieceSeconds = 0.01 });
    }

    [Theory]
    [InlineData("fermat", "16*3^700+1", "lift(Mod(5,N)^(N-1))")]
    [InlineData("fermat", "2^521-1", "1")]
    [InlineData("lucas-lehmer", "2^523-1", "s=Mod(4,N); for(i=3,523,s=s^2-2); lift(s)")]
    [InlineData("lucas-lehmer", "2^521-1", "0")]
    public async Task A_residue_is_the_end_of_the_whole_test(string method, string number, string script)
    {
        MethodResult result = await Workbench.TestAsync(method, NumberExpression.Parse(number), new TestOptions { Bases = [5] });
        Assert.Equal(Pari.Run($"N={number}; r=eval(\"{script}\"); print(r%2^64)")[0], $"{result.Residue}");
    }
}
