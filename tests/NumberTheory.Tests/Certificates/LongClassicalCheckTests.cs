using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Tests.Primality;

namespace Downrun.NumberTheory.Tests.Certificates;

public class LongClassicalCheckTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData("2^1279-1")]
    [InlineData("3*2^2208+1")]
    [InlineData("154!+1")]
    [InlineData("166!-1")]
    public async Task A_true_step_passes_in_pieces(string prime)
    {
        var request = new ProofRequest(NumberExpression.Parse(prime));
        var proved = (ProofOutcome.Prime)await ProofDriver.RunAsync(request, new Workbench().Context, Cancellation);
        Assert.True(await PassesInPiecesAsync(Assert.Single(proved.Certificate.Steps)));
    }

    [Fact]
    public async Task A_false_step_fails_in_pieces()
    {
        Assert.False(await PassesInPiecesAsync(new LucasLehmerStep(NumberExpression.Parse("2^1277-1"))));
        Assert.False(await PassesInPiecesAsync(new PepinStep(NumberExpression.Parse("2^2048+1"))));
    }

    private static async Task<bool> PassesInPiecesAsync(ProofStep step)
    {
        var bench = new Workbench();
        var context = bench.Context with { PieceSeconds = 2e-5 };
        VerificationResult result = await Verifier.VerifyAsync(new Certificate(step.N, [step]), context, Cancellation);
        Assert.InRange(bench.Items, 2, int.MaxValue);
        Assert.All(bench.Journal.Snapshot(), row => Assert.StartsWith("checked/", row.Key, StringComparison.Ordinal));
        return result.IsValid;
    }
}
