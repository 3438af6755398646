using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>
/// Every later version must open these stores, so they are never made again. Each was left by a silo that had
/// finished one proof and was killed during another. A new format version adds fixtures of its own.
/// </summary>
public sealed class StoredStateTests
{
    private static readonly ProofRequest Finished = new(BigInteger.Pow(10, 409) + 387) { Method = ProofMethod.Ecpp };
    private static readonly ProofRequest HalfFinished = new(BigInteger.Pow(10, 499) + 153) { Method = ProofMethod.Ecpp };

    [Fact]
    public async Task A_data_folder_of_version_1_is_read_and_resumed()
    {
        using var root = new TemporaryFolder();
        var folder = new DataFolder(root.Path);
        File.Copy(Repository.Fixture("version-1.db"), folder.DatabaseFile);
        Assert.Equal([JobState.Done, JobState.Interrupted], (await folder.ListAsync("", Token)).Select(job => job.State));
        await CheckProofAsync(folder, Finished);

        await using JobClient jobs = await EmbeddedSilo.StartAsync(folder);
        await jobs.ResumeAsync(await jobs.FindAsync(HalfFinished.Id, Token));
        Assert.Equal(23, (await CheckProofAsync(jobs, HalfFinished)).ResumedSteps);
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task A_PostgreSQL_database_of_version_1_is_read_and_goes_on_by_itself()
    {
        using var server = new PostgresServer();
        server.Execute(await File.ReadAllTextAsync(Repository.Fixture("version-1.sql"), Token));
        using var silo = new SiloProcess("--cluster", server.Url);
        await silo.Process.WaitForErrorLineAsync($"{HalfFinished.Id} has left off");

        await using JobClient jobs = await new ClusterConnection { Database = server.Url }.ConnectAsync(Token);
        await CheckProofAsync(jobs, Finished);
        Assert.Equal(23, (await CheckProofAsync(jobs, HalfFinished)).ResumedSteps);
    }

    private static async Task<JobStatus> CheckProofAsync(JobReader jobs, ProofRequest request)
    {
        JobStatus job = await jobs.EndOfAsync(await jobs.FindAsync(request.Id, Token));
        Assert.Equal(request.Number, (await jobs.ReadProofRequestAsync(job)).Number);
        Certificate certificate = Assert.IsType<ProofOutcome.Prime>(await jobs.ReadOutcomeAsync(job)).Certificate;
        using var runner = new LocalRunner();
        Assert.Equal(request.Number, certificate.Number);
        Assert.True((await Verifier.VerifyAsync(certificate, runner, Token)).IsValid);
        Assert.Equal(certificate.Steps, (await jobs.ReadSavedStepsAsync(job, runner)).Steps);
        return job;
    }
}
