using System.Globalization;
using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Tests.Support;
using Npgsql;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>DOWNRUN_TEST_SILOS sets the number of silos. The counts of connections are printed as diagnostic messages.</summary>
[Trait("Category", "Slow")]
public sealed class ManySilosTests
{
    private const int StartedAtOnce = 4;

    /// <summary>
    /// A default PostgreSQL has 97 connections for ordinary users. This one has as few for each silo as that has for each of 128.
    /// </summary>
    [Fact]
    public async Task A_cluster_has_more_silos_than_its_database_has_connections()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("DOWNRUN_TEST_SILOS") ?? "8", CultureInfo.InvariantCulture);
        int allowed = count * 97 / 128;
        string[] primes = Pari.Run($"p = 10^99; for(i = 1, {Math.Min(count, GrainSettings.DefaultMaxJobs)}, print(p = nextprime(p + 1)))");
        using var server = new PostgresServer($"max_connections = {allowed + 1}\nsuperuser_reserved_connections = 0");
        using var observer = new NpgsqlConnection(server.ConnectionString + ";Pooling=false");
        observer.Open();
        List<SiloProcess> silos = [];
        try
        {
            foreach (int[] batch in Enumerable.Range(0, count).Chunk(StartedAtOnce))
            {
                silos.AddRange(batch.Select(i => new SiloProcess("--cluster", $"{server.Url}?application_name=silo-{i}")));
                await Task.WhenAll(silos[batch[0]..].Select(silo => silo.UntilReadyAsync()));
            }

            await using JobClient jobs = await silos[0].Connection.ConnectAsync(Token);
            double idle = await CountAsync(observer, count, $"{count} idle silos", Task.Delay(TimeSpan.FromSeconds(20), Token));
            Assert.InRange(idle, 0.001, 0.5);

            Task<JobStatus[]> proofs = Task.WhenAll(primes.Select(
                prime => jobs.FinishAsync(
                    JobSubmission.Of(new ProofJob(new ProofRequest(BigInteger.Parse(prime, CultureInfo.InvariantCulture)))))));
            await CountAsync(
                observer, count, $"{count} silos with {primes.Length} proofs at once, and {allowed} connections allowed", proofs);
            Assert.All(await proofs, proof => Assert.Equal(JobVerdict.Prime, proof.Verdict));
            Assert.DoesNotContain(silos, silo => silo.Process.HasExited);
            Assert.Equal(count, (await jobs.GetSilosAsync(Token)).Length);
        }
        finally
        {
            silos.ForEach(silo => silo.Process.Kill());
            silos.ForEach(silo => silo.Dispose());
        }
    }

    /// <summary>Samples the server's own list until the task ends, and returns the mean number of connections of one silo.</summary>
    private static async Task<double> CountAsync(NpgsqlConnection observer, int silos, string phase, Task until)
    {
        const string Query =
            "SELECT coalesce(array_agg(application_name), '{}') FROM pg_stat_activity WHERE application_name LIKE 'silo-%'";
        using var command = new NpgsqlCommand(Query, observer);
        List<string[]> samples = [];
        do
        {
            samples.Add((string[])await command.ExecuteScalarAsync(Token));
        }
        while (await Task.WhenAny(until, Task.Delay(50, Token)) != until);

        double mean = samples.Average(sample => sample.Length);
        int mostOfOne = samples.SelectMany(sample => sample.CountBy(name => name)).Select(silo => silo.Value).DefaultIfEmpty().Max();
        IEnumerable<string> each =
            Enumerable.Range(0, silos).Select(i => $"{samples.Average(sample => sample.Count($"silo-{i}".Equals)):F2}");
        TestContext.Current.SendDiagnosticMessage(
            $"{phase}: in all {mean:F1} connections on average and {samples.Max(sample => sample.Length)} at most; "
            + $"one silo had at most {mostOfOne}, and each on average {string.Join(' ', each)}");
        return mean / silos;
    }
}
