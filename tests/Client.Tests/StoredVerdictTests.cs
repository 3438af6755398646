using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.Hosting.Storage;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Tests;

/// <summary>A verdict from storage or from a cluster counts only when its evidence holds.</summary>
public sealed class StoredVerdictTests
{
    private static readonly BigInteger Prime = (BigInteger.One << 127) - 1;
    private static readonly BigInteger Composite = (BigInteger.One << 101) - 1;

    [Theory]
    [InlineData(EvidenceKind.Factor, 7432339208719)]
    [InlineData(EvidenceKind.StrongWitness, 3)]
    [InlineData(EvidenceKind.SpecialFormWitness, 4)]
    internal async Task Evidence_is_tried_on_the_number_or_its_half(EvidenceKind kind, long value)
    {
        var evidence = new Compositeness(kind, value);
        Assert.True(await HoldsAsync(new(Composite), new ProofOutcome.Composite(evidence)));
        Assert.False(await HoldsAsync(new(Prime), new ProofOutcome.Composite(evidence)));
        Assert.True(await HoldsAsync(new((2 * Composite) + 1) { Safe = true }, new ProofOutcome.NotSafe(evidence)));
        Assert.False(await HoldsAsync(new((2 * Composite) + 1), new ProofOutcome.NotSafe(evidence)));
        Assert.False(await HoldsAsync(new((2 * Prime) + 1) { Safe = true }, new ProofOutcome.NotSafe(evidence)));
    }

    [Fact]
    public async Task A_verdict_without_evidence_holds_only_for_the_smallest_numbers()
    {
        Assert.True(await HoldsAsync(new(1), new ProofOutcome.NotPrime()));
        Assert.False(await HoldsAsync(new(2), new ProofOutcome.NotPrime()));
        Assert.True(await HoldsAsync(new(3) { Safe = true }, new ProofOutcome.NotSafe(null)));
        Assert.False(await HoldsAsync(new(5) { Safe = true }, new ProofOutcome.NotSafe(null)));
    }

    [Fact]
    public async Task A_certificate_must_verify_and_be_for_what_was_asked()
    {
        Assert.True(await HoldsAsync(new(Prime), Proved(Prime)));
        Assert.False(await HoldsAsync(new(Composite), Proved(Composite)));
        Assert.False(await HoldsAsync(new(Composite), Proved(Prime)));
        Assert.False(await HoldsAsync(new(Prime) { Safe = true }, Proved(Prime)));

        static ProofOutcome Proved(BigInteger n) => new ProofOutcome.Prime(new Certificate(n, [new LucasLehmerStep(n)]), 0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_console_prints_no_forged_result_of_its_data_folder(bool isPrime)
    {
        using var console = new DownrunConsole();
        var folder = new DataFolder(console.DataFolder);
        var request = new ProofRequest(isPrime ? Prime : Composite);
        await using (JobClient jobs = await EmbeddedSilo.StartAsync(folder, 1))
        {
            await jobs.FinishAsync(JobSubmission.Of(new ProofJob(request)));
        }

        ProofOutcome forged = isPrime
            ? new ProofOutcome.Composite(new Compositeness(EvidenceKind.StrongWitness, 3))
            : new ProofOutcome.Prime(new Certificate(Composite, [new LucasLehmerStep(Composite)]), 0);
        byte[] page = PagedRows.Cut(OutcomeWire.Encode(forged)).Single();
        await new SqliteDatabase(folder.DatabaseFile).ForgeAsync(request.Id, RowNames.ResultPage(0), page);
        Assert.All([console.Run("prove", $"{request.Number}"), console.Run("watch", request.Id)], run =>
        {
            Assert.Equal((3, ""), (run.ExitCode, run.Output));
            Assert.Contains("does not verify", run.Error, StringComparison.Ordinal);
        });
    }

    private static async Task<bool> HoldsAsync(ProofRequest request, ProofOutcome outcome)
    {
        using var runner = new LocalRunner(1);
        var context = new JobContext(runner, new MemoryJournal());
        return await new ProofJob(request).ConfirmsAsync(outcome, context, TestContext.Current.CancellationToken);
    }
}
