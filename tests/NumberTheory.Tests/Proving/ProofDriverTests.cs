using System.Collections.Concurrent;
using System.Text;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Certificates.Reference;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

public sealed class ProofDriverTests : IDisposable
{
    private static readonly ProofRequest Request = new(NumberExpression.Parse("10^120+79")) { Method = ProofMethod.Ecpp };

    private readonly LocalRunner _runner = new(2);
    private readonly List<string> _wrongResults = [];

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _runner.Dispose();

    [Fact]
    public async Task PARI_accepts_the_proofs_of_random_primes_of_many_sizes()
    {
        var random = new SeededRandom(9);
        var vectors = new List<string>();
        foreach (int bits in Enumerable.Range(64, 40).Concat(Enumerable.Range(3, 10).Select(size => 49 * size)))
        {
            BigInteger n = random.Below(BigInteger.One << bits) | 1 | (BigInteger.One << bits);
            while (Screening.Run(n, Cancellation) is not null)
            {
                n += 2;
            }

            using var text = new MemoryStream();
            CertificateWriter.Write((await ProveAsync(Request with { Number = n })).Certificate, CertificateFormat.Pari, text);
            string vector = Encoding.ASCII.GetString(text.ToArray()).ReplaceLineEndings("");
            vectors.Add($"c = {vector}; print(primecertisvalid(c) && c[1][1] == {n})");
        }

        Assert.Empty(_wrongResults);
        Assert.Equal(vectors.Select(_ => "1"), Pari.Run(string.Join('\n', vectors)));
    }

    [Fact]
    public async Task A_proof_exports_and_resumes_from_every_prefix_of_its_writes()
    {
        var whole = new RecordingJournal();
        await ProveAsync(Request, journal: whole);
        var replayed = new MemoryJournal();
        foreach ((string key, byte[] row) in whole.Writes)
        {
            await replayed.WriteAsync(key, row);
            int written = replayed.Snapshot().Count(saved => saved.Key.StartsWith("step/", StringComparison.Ordinal));
            var saved = await ProofDriver.ReadSavedStepsAsync(Request, replayed, _runner, Cancellation);
            Assert.Equal(written, saved.Steps.Count);
            Assert.Equal(written, (await ProveAsync(Request, journal: await CopyAsync(replayed))).ResumedSteps);
        }

        Assert.Empty(_wrongResults);
    }

    [Fact]
    public async Task A_damaged_row_costs_its_work_and_nothing_else()
    {
        var journal = new MemoryJournal();
        await ProveAsync(Request, journal: journal);
        var random = new SeededRandom(10);
        foreach ((string key, byte[] row) in journal.Snapshot().SelectMany(entry => Enumerable.Repeat(entry, 3)))
        {
            byte[] damaged = [.. row];
            damaged[random.Next() % (ulong)row.Length] ^= 0x55;
            MemoryJournal copy = await CopyAsync(journal);
            await copy.WriteAsync(key, damaged);
            Assert.True(ReferenceAccepts((await ProveAsync(Request, journal: copy)).Certificate));
        }

        Assert.NotEmpty(_wrongResults);
    }

    [Theory]
    [InlineData("roots-of-primes")]
    [InlineData("norm-equations")]
    [InlineData("order-division")]
    [InlineData("cofactor-tests")]
    [InlineData("class-towers")]
    [InlineData("tower-roots")]
    [InlineData("twists")]
    [InlineData("step-check")]
    public async Task A_wrong_result_is_reported_and_redone(string kind)
    {
        // Large enough for each stage to leave the driver's thread.
        var request = Request with { Number = NumberExpression.Parse("(10^317-1)/9") };
        Certificate certificate = (await ProveAsync(request, new LyingRunner(_runner, kind))).Certificate;
        Assert.NotEmpty(_wrongResults);
        Assert.True((await Verifier.VerifyAsync(certificate, _runner, Cancellation)).IsValid);
    }

    [Fact]
    public async Task A_bad_step_that_a_silo_both_builds_and_passes_is_caught_by_the_console()
    {
        var request = Request with { Number = NumberExpression.Parse("(10^317-1)/9") };
        var runner = new CollusiveRunner(new LyingRunner(_runner, "twists"));
        ProofOutcome outcome = await ProveAsync(request, runner);
        Assert.True(runner.HasAcceptedBadStep);
        Assert.False(await new ProofJob(request).ConfirmsAsync(outcome, new JobContext(_runner, new MemoryJournal()), Cancellation));
    }

    [Fact]
    public async Task Known_steps_are_kept_down_to_the_first_bad_one()
    {
        IReadOnlyList<ProofStep> steps = (await ProveAsync(Request)).Certificate.Steps;
        var third = (EllipticStep)steps[2];
        ProofRequest request = Request with { KnownSteps = [steps[0], steps[1], third with { X = third.X + 1 }] };
        Certificate finished = (await ProveAsync(request)).Certificate;
        Assert.Same(steps[1], finished.Steps[1]);
        Assert.True(ReferenceAccepts(finished));
    }

    [Fact]
    public async Task Forged_known_steps_never_make_a_composite_prime()
    {
        string[] paths = Directory.GetFiles(Path.Combine(Repository.Root, "tests", "Vectors", "forged"), "composite-point-*");
        Assert.NotEmpty(paths);
        foreach (string path in paths)
        {
            using FileStream file = File.OpenRead(path);
            Certificate forged = CertificateReader.ReadAll(file, Cancellation);
            var request = new ProofRequest(forged.Number) { KnownSteps = forged.Steps };
            ProofOutcome outcome = await ProofDriver.RunAsync(request, new JobContext(_runner, new MemoryJournal()), Cancellation);
            Assert.IsType<ProofOutcome.Composite>(outcome);
        }
    }

    private static bool ReferenceAccepts(Certificate certificate) =>
        ReferenceVerifier.Verify(new StreamedCertificate(certificate.Number, certificate.Steps), null, Cancellation).IsValid;

    private static async Task<MemoryJournal> CopyAsync(MemoryJournal journal)
    {
        var copy = new MemoryJournal();
        await Task.WhenAll(journal.Snapshot().Select(row => copy.WriteAsync(row.Key, row.Value)));
        return copy;
    }

    private async Task<ProofOutcome.Prime> ProveAsync(ProofRequest request, IWorkRunner runner = null, IJournal journal = null)
    {
        var context = new JobContext(runner ?? _runner, journal ?? new MemoryJournal()) { ReportWrongResult = Note };
        return Assert.IsType<ProofOutcome.Prime>(await ProofDriver.RunAsync(request, context, Cancellation));

        void Note(string message)
        {
            lock (_wrongResults)
            {
                _wrongResults.Add(message);
            }
        }
    }

    private sealed class RecordingJournal : IJournal
    {
        public ConcurrentQueue<(string Key, byte[] Row)> Writes { get; } = [];

        public Task<byte[]> ReadAsync(string key) => Task.FromResult<byte[]>(null);

        public Task WriteAsync(string key, byte[] row) => Task.Run(() => Writes.Enqueue((key, row)));

        public Task DeleteAsync(string key) => Task.CompletedTask;
    }

    /// <summary>Passes the first batch of steps in which a check finds a fault.</summary>
    private sealed class CollusiveRunner(IWorkRunner others) : IWorkRunner
    {
        private int _lies;

        public int Width => others.Width;

        public bool HasAcceptedBadStep => _lies > 0;

        public async Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            TResult result = await others.RunAsync(item, priority, cancellation);
            return result is string[] faults && faults.Any(fault => fault is not null) && Interlocked.Increment(ref _lies) == 1
                ? (TResult)(object)new string[faults.Length]
                : result;
        }
    }

    /// <summary>Sends every item and result through its encoding, and spoils the first two results of one kind.</summary>
    private sealed class LyingRunner(IWorkRunner honest, string kind) : IWorkRunner
    {
        private int _lies;

        public int Width => honest.Width;

        public async Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, WorkPriority priority, CancellationToken cancellation)
        {
            WorkItem arrived = WorkCatalog.Read(WorkCatalog.KindOf(item), WireWriter.Encode(item.Write));
            TResult result = item.ReadResult(new WireReader(await arrived.RunEncodedAsync(honest, priority, cancellation)));
            int mostLies = kind == "class-towers" ? 8 : 2;
            bool lies = WorkCatalog.KindOf(item) == kind && Interlocked.Increment(ref _lies) <= mostLies;
            return lies ? (TResult)Spoil(result) : result;
        }

        private static object Spoil(object result) => result switch
        {
            BigInteger[] numbers => Array.ConvertAll(numbers, number => number + 2),
            SliceResult slice =>
                slice with { Solutions = Array.ConvertAll(slice.Solutions, found => found with { Traces = [found.Traces[0] + 2] }) },
            CofactorVerdict[] verdicts => Array.ConvertAll(verdicts, _ => CofactorVerdict.ProbablePrime),
            NumberTheory.ComplexMultiplication.ClassTower tower =>
                tower with { Integers = Array.ConvertAll(tower.Integers, number => number + 2) },
            ProofStep[][] twists =>
                Array.ConvertAll(twists, steps => Array.ConvertAll(steps, ProofStep (step) => (EllipticStep)step with { X = 5 })),
            _ => Array.ConvertAll((string[])result, _ => "a lie"),
        };
    }
}
