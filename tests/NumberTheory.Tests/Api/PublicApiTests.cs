using System.Collections.Concurrent;

namespace Downrun.NumberTheory.Tests.Api;

public class PublicApiTests
{
    private static readonly BigInteger Prime = Primes.Parse("10^99+289");

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task Proofs_from_several_threads_survive_every_format()
    {
        await Task.WhenAll(Enum.GetValues<CertificateFileFormat>().Select(format => Task.Run(async () =>
        {
            var options = new ProofOptions { Format = format, Seed = (ulong)format };
            PrimalityResult result = await Primes.ProveAsync(Prime, options, null, Cancellation);
            using var stream = new MemoryStream();
            result.Certificate.Write(stream, format);
            stream.Position = 0;
            PrimeCertificate read = PrimeCertificate.Read(stream);
            CertificateCheck check = await read.VerifyAsync(null, null, Cancellation);
            Assert.Equal((PrimalityVerdict.Prime, Prime, CertificateStatus.Valid), (result.Verdict, read.Number, check.Status));
        })));
    }

    [Fact]
    public async Task A_search_gives_its_finds_in_order_with_their_certificates()
    {
        var options = new SearchOptions { Prove = true };
        List<PrimeFind> finds = await Primes.SearchAsync("10^30+k", "k=1..220", options, null, Cancellation).ToListAsync(Cancellation);
        Assert.Equal(["10^30+57", "10^30+99", "10^30+211"], finds.Select(find => find.Expression));
        Assert.All(finds, find => Assert.Equal(BigInteger.Pow(10, 30) + find.At, find.Certificate.Number));
    }

    [Fact]
    public async Task A_factoring_lists_each_prime_as_often_as_it_divides()
    {
        Factoring factoring = await Primes.FactorAsync(4 * Primes.Parse("2^67-1"), cancellationToken: Cancellation);
        Assert.Equal([2, 2, 193707721, 761838257287], factoring.Factors.Select(factor => (long)factor.Number));
        Assert.Equal(1, factoring.Remaining);
    }

    [Theory]
    [InlineData(0, true)]
    [InlineData(112, false)]
    public async Task A_small_group_is_sound_only_as_mathematics(int bits, bool isSound)
    {
        // DER for p = 1019 and g = 4.
        using var file = new MemoryStream([0x30, 7, 2, 2, 0x03, 0xFB, 2, 1, 4]);
        VetReport report = Assert.Single(await Parameters.VetAsync(file, new VetOptions { SecurityBits = bits }, null, Cancellation));
        Assert.Equal((isSound, isSound), (report.IsSound, report.Failed.Count == 0));
    }

    [Theory]
    [InlineData(1019, PrimalityVerdict.Prime)]
    [InlineData(1009, PrimalityVerdict.NotSafe)]
    public async Task A_safe_prime_is_told_from_another(int number, PrimalityVerdict verdict) =>
        Assert.Equal(verdict, (await Primes.ProveAsync(number, new ProofOptions { Safe = true }, null, Cancellation)).Verdict);

    [Fact]
    public async Task A_cancelled_proof_names_the_callers_token_and_goes_on_from_its_last_report()
    {
        BigInteger number = Primes.Parse("(10^317-1)/9");
        using var stop = new CancellationTokenSource();
        PrimeCertificate begun = null;
        var progress = new AtOnce(report =>
        {
            if (report.Certificate.StepCount >= 2)
            {
                begun = report.Certificate;
                stop.Cancel();
            }
        });
        var options = new ProofOptions { Method = ProvingMethod.Ecpp };
        var cancelled =
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Primes.ProveAsync(number, options, progress, stop.Token));
        Assert.Equal(stop.Token, cancelled.CancellationToken);

        PrimalityResult result = await Primes.ProveAsync(number, new ProofOptions { StartFrom = begun }, null, Cancellation);
        Assert.Equal(begun.Content.Steps, result.Certificate.Content.Steps.Take(begun.StepCount));
    }

    [Fact]
    public async Task Composites_come_with_evidence_and_no_certificate()
    {
        PrimalityResult small = await Primes.ProveAsync(91, cancellationToken: Cancellation);
        Assert.Equal((PrimalityVerdict.Composite, 0, null), (small.Verdict, 91 % small.Factor, small.Certificate));
        Assert.NotNull((await Primes.ProveAsync(Prime * Primes.Parse("2^255-19"), cancellationToken: Cancellation)).Witness);
        Assert.Equal(PrimalityVerdict.NotPrime, (await Primes.ProveAsync(1, cancellationToken: Cancellation)).Verdict);
    }

    [Fact]
    public async Task A_proof_reports_progress_and_can_be_cancelled()
    {
        using var source = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        var seen = new ConcurrentQueue<WorkProgress>();
        var progress = new DirectProgress(report =>
        {
            seen.Enqueue(report);
            if (report.Steps > 0)
            {
                source.Cancel();
            }
        });
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Primes.ProveAsync(Primes.Parse("10^499+153"), null, progress, source.Token));
        Assert.Contains(seen, report => report is { Steps: > 0, RemainingDigits: > 0 and < 500, Fraction: > 0 and < 1 });
    }

    [Fact]
    public async Task Forged_and_partial_certificates_are_told_apart()
    {
        CertificateCheck forged = await Forged("point-altered.gp").VerifyAsync(cancellationToken: Cancellation);
        Assert.Equal(CertificateStatus.Invalid, forged.Status);
        Assert.InRange(forged.FailedStep.Value, 1, 10);

        var byCurves = new ProofOptions { Method = ProvingMethod.Ecpp, Seed = 1 };
        PrimalityResult whole = await Primes.ProveAsync(Prime, byCurves, null, Cancellation);
        var partial = new PrimeCertificate(whole.Certificate.Content with { Steps = [.. whole.Certificate.Content.Steps.Take(2)] });
        CertificateCheck check = await partial.VerifyAsync(cancellationToken: Cancellation);
        Assert.True(check is { Status: CertificateStatus.Incomplete, Unproved: not null });
        PrimalityResult finished = await Primes.ProveAsync(partial.Number, new ProofOptions { StartFrom = partial }, null, Cancellation);
        Assert.Equal(partial.Content.Steps, finished.Certificate.Content.Steps.Take(partial.StepCount));
    }

    [Fact]
    public async Task A_format_that_cannot_carry_the_proof_leaves_the_file_alone()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder.Combine("old"), "old");
        PrimalityResult mersenne = await Primes.ProveAsync(Primes.Parse("2^521-1"), cancellationToken: Cancellation);
        Assert.Throws<NotSupportedException>(() => mersenne.Certificate.Save(folder.Combine("old"), CertificateFileFormat.Pari));
        Assert.Equal("old", File.ReadAllText(folder.Combine("old")));
    }

    [Fact]
    public async Task Every_test_passes_a_prime_of_its_form()
    {
        foreach (PrimalityTest test in Enum.GetValues<PrimalityTest>())
        {
            int prime = test is PrimalityTest.LucasLehmer or PrimalityTest.LucasLehmerRiesel ? 127 : 257;
            var result = await Primes.TestAsync(prime, test, cancellationToken: Cancellation);
            Assert.True(result.Verdict is PrimalityVerdict.Prime or PrimalityVerdict.ProbablePrime);
        }

        Assert.Equal(PrimalityVerdict.ProbablePrime, (await Primes.TestAsync(Prime, cancellationToken: Cancellation)).Verdict);
        Assert.Equal(PrimalityVerdict.Composite, (await Primes.TestAsync(2047, cancellationToken: Cancellation)).Verdict);
    }

    [Fact]
    public async Task Counts_agree_with_Pari()
    {
        BigInteger order = await EllipticCurves.CountPointsAsync(Primes.Parse("2^61-1"), -3, 5, cancellationToken: Cancellation);
        Assert.Equal(Primes.Parse(Pari.Run("print(ellcard(ellinit([-3, 5], 2^61 - 1)))").Single()), order);
    }

    [Fact]
    public async Task Bad_arguments_are_refused()
    {
        Assert.ThrowsAny<FormatException>(() => Primes.Parse("2^^3"));
        Assert.ThrowsAny<FormatException>(() => PrimeCertificate.Read(new MemoryStream("hello"u8.ToArray())));
        await Assert.ThrowsAnyAsync<ArgumentException>(() => Primes.ProveAsync(-7, cancellationToken: Cancellation));
        await Assert.ThrowsAnyAsync<ArgumentException>(() => Primes.ProveAsync(7, new ProofOptions { Threads = 0 }, null, Cancellation));
        await Assert.ThrowsAnyAsync<ArgumentException>(
            () => Primes.ProveAsync(7, new ProofOptions { KnownFactors = [5] }, null, Cancellation));
        await Assert.ThrowsAnyAsync<ArgumentException>(() => Primes.TestAsync(97, PrimalityTest.Pepin, cancellationToken: Cancellation));
        await Assert.ThrowsAnyAsync<ArgumentException>(
            () => Primes.TestAsync(Prime, PrimalityTest.Wilson, cancellationToken: Cancellation));
        await Assert.ThrowsAnyAsync<ArgumentException>(() => EllipticCurves.CountPointsAsync(15, 1, 1, cancellationToken: Cancellation));
        await Assert.ThrowsAnyAsync<ArgumentException>(() => EllipticCurves.CountPointsAsync(101, 0, 0, cancellationToken: Cancellation));
    }

    private static PrimeCertificate Forged(string name) =>
        PrimeCertificate.Load(Path.Combine(Repository.Root, "tests", "Vectors", "forged", name));

    private sealed class DirectProgress(Action<WorkProgress> report) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => report(value);
    }

    private sealed class AtOnce(Action<WorkProgress> report) : IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => report(value);
    }
}
