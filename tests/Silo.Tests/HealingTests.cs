using System.Net;
using System.Text.RegularExpressions;
using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Storage;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>Each test harms a cluster of real processes during a proof, which must then finish with no help and no step lost.</summary>
[Trait("Category", "Slow")]
public sealed class HealingTests
{
    private static readonly BigInteger Prime = BigInteger.Pow(10, 599) + 2161;

    /// <summary>Its proof on one thread outlasts the start of a silo.</summary>
    private static readonly BigInteger LongerPrime = BigInteger.Pow(10, 999) + 7;

    [Fact]
    public Task A_worker_is_killed() => SurviveAsync(2, Prime, (cluster, job) =>
    {
        cluster.Silos.Single(silo => silo.Address != job.Silo).Process.Kill();
        return Task.CompletedTask;
    });

    [Fact]
    public async Task The_silo_of_the_proof_is_killed()
    {
        (JobStatus before, JobStatus end) = await SurviveAsync(2, Prime, async (cluster, job) =>
        {
            cluster.HomeOf(job).Process.Kill();
            SiloProcess other = cluster.Silos.Single(silo => silo.Address != job.Silo);
            await UntilAsync(async () => Regex.IsMatch((await other.RequestAsync("/metrics")).Body, @"downrun_takeovers_total\S* 1"));
        });
        Assert.NotEqual(before.Silo, end.Silo);
        Assert.InRange(end.ResumedSteps, before.Steps, end.Steps);
    }

    [Fact]
    public Task A_worker_freezes_and_thaws() => SurviveAsync(2, Prime, async (cluster, job) =>
    {
        RunningProcess worker = cluster.Silos.Single(silo => silo.Address != job.Silo).Process;
        worker.Signal("STOP");
        await cluster.HomeOf(job).Process.WaitForErrorLineAsync("handed out again");
        worker.Signal("CONT");
    });

    [Fact]
    public Task The_silo_of_the_proof_freezes_and_thaws_after_another_took_over() => SurviveAsync(2, Prime, async (cluster, job) =>
    {
        RunningProcess frozen = cluster.HomeOf(job).Process;
        frozen.Signal("STOP");
        await cluster.Silos.Single(silo => silo.Address != job.Silo).Process.WaitForErrorLineAsync("runs here");
        frozen.Signal("CONT");
        ToolResult expelled = await frozen.WaitForExitAsync();
        Assert.Equal(3, expelled.ExitCode);
        Assert.Contains("no longer a member", expelled.Error, StringComparison.Ordinal);
    });

    [Theory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    public async Task All_silos_restart_on_new_addresses(string signal)
    {
        (JobStatus before, JobStatus end) = await SurviveAsync(2, Prime, async (cluster, _) =>
        {
            cluster.Silos.ForEach(silo => silo.Process.Signal(signal));
            ToolResult[] exits = await Task.WhenAll(cluster.Silos.Select(silo => silo.Process.WaitForExitAsync()));
            Assert.All(exits, exit => Assert.True(signal == "KILL" || exit.ExitCode == 0, exit.Error));
            await Task.WhenAll(cluster.AddSiloAsync(), cluster.AddSiloAsync());
            await Task.WhenAny(cluster.Silos[2..].Select(silo => silo.Process.WaitForErrorLineAsync("runs here"))).Unwrap();
        });
        Assert.InRange(end.ResumedSteps, before.Steps, end.Steps);
    }

    [Fact]
    public Task The_database_restarts() => SurviveAsync(2, Prime, async (cluster, job) =>
    {
        cluster.Database.Stop();
        await cluster.Jobs.UntilAsync(job, status => status.Stage.StartsWith("waiting for storage", StringComparison.Ordinal));
        Assert.StartsWith("waiting for storage", (await cluster.Jobs.FindAsync(job.Id, Token)).Stage, StringComparison.Ordinal);
        cluster.Database.Start();
    });

    [Fact]
    public Task A_silo_joins() =>
        SurviveAsync(1, LongerPrime, async (cluster, _) => await UntilWorkingAsync(cluster, await cluster.AddSiloAsync()));

    /// <summary>The first silo has the queue's grain, and so still answers its own calls to that.</summary>
    [Fact]
    public async Task A_silo_is_not_ready_while_it_is_cut_off_from_a_member_that_it_cannot_declare_dead()
    {
        await using RealCluster cluster = await RealCluster.StartAsync(1);
        SiloProcess first = cluster.Silos[0], second = await cluster.AddSiloAsync();
        await first.Process.WaitForErrorLineAsync($"{second.Address} has joined");
        cluster.Database.Execute($"ALTER TABLE downrun_silos ADD CONSTRAINT stuck CHECK (status <> {MembershipSchema.Dead})");
        second.Process.Kill();
        await UntilProbeAsync(HttpStatusCode.ServiceUnavailable, "its calls to the cluster get no answer\n");

        cluster.Database.Execute("ALTER TABLE downrun_silos DROP CONSTRAINT stuck");
        await UntilProbeAsync(HttpStatusCode.OK, "ready\n");
        Assert.Equal(JobVerdict.Prime, (await cluster.Jobs.FinishAsync(new ProofJob(new ProofRequest(1_000_003)))).Verdict);

        Task UntilProbeAsync(HttpStatusCode status, string text) => UntilAsync(async () =>
        {
            await Task.Delay(TimeSpan.FromSeconds(1), Token);
            return await first.RequestAsync("/readyz") == (status, text);
        });
    }

    private static async Task<(JobStatus Before, JobStatus End)> SurviveAsync(
        int silos, BigInteger prime, Func<RealCluster, JobStatus, Task> harm)
    {
        await using RealCluster cluster = await RealCluster.StartAsync(silos);
        JobStatus job =
            await cluster.Jobs.SubmitAsync(JobSubmission.Of(new ProofJob(new ProofRequest(prime) { Method = ProofMethod.Ecpp })), Token);
        foreach (SiloProcess silo in cluster.Silos)
        {
            await UntilWorkingAsync(cluster, silo);
        }

        job = await cluster.Jobs.UntilAsync(job, status => status.Steps >= 3);
        Assert.True(job.State == JobState.Running, "The proof ended before it could be disturbed.");
        await harm(cluster, job);

        JobStatus end = await cluster.Jobs.EndOfAsync(job);
        Assert.True(end.Verdict == JobVerdict.Prime, $"{end}");
        Certificate certificate = Assert.IsType<ProofOutcome.Prime>(await cluster.Jobs.ReadOutcomeAsync(end)).Certificate;
        using var runner = new LocalRunner();
        Assert.Equal(prime, certificate.Number);
        Assert.True((await Verifier.VerifyAsync(certificate, runner, Token)).IsValid);

        foreach (SiloProcess silo in cluster.Silos)
        {
            silo.Process.Kill();
            Assert.DoesNotContain("s3cret", (await silo.Process.WaitForExitAsync()).Error, StringComparison.Ordinal);
        }

        return (job, end);
    }

    private static Task UntilWorkingAsync(RealCluster cluster, SiloProcess silo) => UntilAsync(async () =>
    {
        var loads = await cluster.Jobs.GetSilosAsync(Token);
        return loads.Any(load => load.Address == silo.Address && load.FinishedItems > 0);
    });
}
