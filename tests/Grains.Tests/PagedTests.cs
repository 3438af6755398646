using Downrun.Grains.Storage;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;
using Orleans.Core.Internal;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Grains.Tests;

/// <summary>Results and requests of several pages.</summary>
public sealed class PagedTests
{
    private const string Id = "0123456789abcdef";
    private const int NumberBytes = 100_000;

    /// <summary>They prove nothing, and fill two pages and a half.</summary>
    private static readonly ProofStep[] Steps = [.. Enumerable.Range(1, 15).Select(RandomStep)];

    private static readonly ProofRequest Request = new(1_000_039) { KnownSteps = Steps };

    [Fact]
    public void A_result_is_encoded_only_as_far_as_its_pages_are_taken()
    {
        int encoded = 0;
        IEnumerable<byte[]> parts = OutcomeWire.Encode(Outcome(Steps)).Select(part => (++encoded, part).part);
        Assert.Equal([7, 13, 16], PagedRows.Cut(parts).Select(_ => encoded));
    }

    [Fact]
    public void The_parts_of_a_request_are_its_encoding() =>
        Assert.True(WireWriter.Encode(Request.Write).AsSpan().SequenceEqual([.. Request.Encode().SelectMany(part => part)]));

    [Fact]
    public async Task A_large_certificate_is_read_a_page_at_a_time_and_must_not_change_between_passes()
    {
        byte[][] rows = [.. PagedRows.Cut(OutcomeWire.Encode(Outcome(Steps)))];
        int reads = 0;
        Certificate certificate = Assert.IsType<ProofOutcome.Prime>(await ReadAsync(page => (++reads, Row: rows[page]).Row)).Certificate;
        Assert.Equal(Steps, certificate.Steps);
        Assert.Equal(Steps[7], certificate.Steps[7]);

        reads = 0;
        int[] readsAtEachStep = [.. Enumerable.Repeat(1, 5), .. Enumerable.Repeat(2, 6), .. Enumerable.Repeat(3, 4)];
        Assert.Equal(readsAtEachStep, certificate.Steps.Select(_ => reads));

        // Another result with a sound hash of its own: none of its steps may come out.
        rows = [.. PagedRows.Cut(OutcomeWire.Encode(Outcome([RandomStep(0), .. Steps[1..]])))];
        Assert.Equal(JobProblem.Storage, Assert.Throws<JobException>(() => certificate.Steps[0]).Problem);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public async Task Damage_to_any_page_is_found_before_a_step_is_returned(int page)
    {
        byte[][] rows = [.. PagedRows.Cut(OutcomeWire.Encode(Outcome(Steps)))];
        rows[page][1000] ^= 1;
        await FailsAsync(JobProblem.Storage, () => ReadAsync(index => rows[index]));
    }

    [Fact]
    public async Task An_upload_is_checked_by_its_id_removed_when_given_up_and_taken_up_where_it_stands()
    {
        await using TestSilos silos = await TestSilos.StartAsync(1);
        JobSubmission submission = JobSubmission.Of(new ProofJob(Request) { Label = "paged" }, mostBytes: PagedRows.PageBytes);
        byte[][] pages = [.. PagedRows.Cut(submission.Upload)];
        IProofGrain grain = silos.Cluster.Client.GetGrain<IProofGrain>(submission.Id);
        IOverviewGrain overview = silos.Cluster.Client.GetGrain<IOverviewGrain>(0);

        await FailsAsync(JobProblem.Refused, () => grain.SubmitAsync(submission));
        await FailsAsync(JobProblem.Refused, () => grain.UploadAsync(0, new byte[PagedRows.PageBytes + 1]));
        await FailsAsync(JobProblem.Refused, () => grain.UploadAsync(0, PagedRows.Cut([submission.Request]).Single()));
        Assert.Equal(1, await grain.UploadAsync(0, pages[0]));
        Assert.Equal(1, await grain.UploadAsync(0, pages[0]));
        await FailsAsync(JobProblem.Refused, () => grain.SubmitAsync(submission));

        await grain.AsReference<IGrainManagementExtension>().DeactivateOnIdle(TestContext.Current.CancellationToken);
        await UntilAsync(async () => await overview.ReadRowAsync(submission.Id, RowNames.RequestPage(0)) is null);
        Assert.Equal(0, await grain.UploadAsync(1, pages[1]));
        Assert.Equal(1, await grain.UploadAsync(0, pages[0]));

        JobStatus job = await silos.Jobs.FinishAsync(submission);
        Assert.Equal((Request.Id, JobVerdict.Prime), (job.Id, job.Verdict));
        Assert.Equal(Steps, ((ProofJob)await silos.Jobs.Open(job, Token).ReadWholeAsync()).Request.KnownSteps);
        Assert.Equal(JobState.Done, (await silos.Jobs.SubmitAsync(submission with { Upload = null }, Token)).State);
    }

    [Fact]
    public async Task Pages_about_one_number_give_no_verdict_on_another()
    {
        using var folder = new TemporaryFolder();
        await using JobClient jobs = await EmbeddedSilo.StartAsync(new DataFolder(folder.Path), threads: 1);
        JobSubmission paged = JobSubmission.Of(new ProofJob(Request), mostBytes: 0);
        JobSubmission forged = paged with { Request = WireWriter.Encode(new ProofRequest(15).Write) };
        JobStatus end = await jobs.EndOfAsync(await jobs.SubmitAsync(forged, Token));
        Assert.Equal((JobState.Failed, JobVerdict.None), (end.State, end.Verdict));
    }

    private static Task<ProofOutcome> ReadAsync(Func<int, byte[]> readPage)
    {
        var pages = new PagedRows(page => Task.FromResult(readPage(page)), () => JobException.Damaged(Id));
        return new ProofJob(Request).ReadResultAsync(new StoredResult(pages, new MemoryJournal(), 0));
    }

    private static ProofOutcome.Prime Outcome(ProofStep[] steps) => new(new Certificate(7, steps), 0);

    private static ProofStep RandomStep(int seed)
    {
        var random = new Random(seed);
        return new EllipticStep(Next(), Next(), Next(), Next(), Next(), Next(), Next());

        BigInteger Next()
        {
            byte[] bytes = new byte[NumberBytes];
            random.NextBytes(bytes);
            return new BigInteger(bytes, isUnsigned: true);
        }
    }
}
