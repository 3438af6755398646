using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Slow")]
public sealed class LoadTests
{
    [Fact]
    public async Task Two_hundred_submissions_at_once_finish_or_are_refused_and_leave_no_memory_behind()
    {
        await using RealCluster cluster = await RealCluster.StartAsync(1);

        // The first burst loads the code and the tables that stay.
        await BurstAsync(cluster, BigInteger.Pow(10, 79));
        long level = await SettledMemoryAsync(cluster);
        int finished = await BurstAsync(cluster, 2 * BigInteger.Pow(10, 79));
        long after = await SettledMemoryAsync(cluster);

        TestContext.Current.SendDiagnosticMessage($"{finished} of 200 finished; {level >> 20} MB before and {after >> 20} MB after");
        Assert.InRange(after, 0, level * 1.15);
        Assert.Equal(0L, cluster.Database.Execute("SELECT count(*) FROM downrun_rows WHERE name = 'queued'"));
    }

    private static async Task<int> BurstAsync(RealCluster cluster, BigInteger start)
    {
        var candidates = Enumerable.InfiniteSequence(start + 1, (BigInteger)2);
        BigInteger[] primes = [.. candidates.Where(n => Screening.Run(n, TestContext.Current.CancellationToken) is null).Take(200)];
        bool[] finished = await Task.WhenAll(primes.Select(async prime =>
        {
            try
            {
                Assert.Equal(
                    JobVerdict.Prime, (await cluster.Jobs.FinishAsync(JobSubmission.Of(new ProofJob(new ProofRequest(prime))))).Verdict);
                return true;
            }
            catch (JobException refusal) when (refusal.Problem == JobProblem.QueueFull)
            {
                return false;
            }
        }));
        Assert.InRange(finished.Count(done => done), GrainSettings.DefaultMaxJobs, primes.Length);
        return finished.Count(done => done);
    }

    /// <summary>A silo collects its garbage after two idle rounds of its chores.</summary>
    private static async Task<long> SettledMemoryAsync(RealCluster cluster)
    {
        await Task.Delay(3 * new GrainSettings().OrderCheckPeriod, Token);
        return Assert.Single(await cluster.Jobs.GetSilosAsync(Token)).MemoryBytes;
    }
}
