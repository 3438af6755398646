using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Testing;
using Downrun.NumberTheory.Searching;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory;

/// <summary>Proves and tests numbers of up to 1,000,000 digits. Every member is safe to call from several threads.</summary>
public static class Primes
{
    /// <summary>Reads decimal, <c>0x</c> hex, or an expression such as <c>(10^317-1)/9</c> or <c>427!+1</c>.</summary>
    /// <exception cref="FormatException">
    /// The text is no natural number within the limit. The message names the place and the cause.
    /// </exception>
    public static BigInteger Parse(string expression)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return NumberExpression.Parse(expression);
    }

    /// <summary>Proves the number prime, with a certificate that has passed the verifier, or shows it composite.</summary>
    /// <exception cref="ArgumentException">The number is negative, too large for the method, or does not fit the options.</exception>
    public static Task<PrimalityResult> ProveAsync(
        BigInteger number,
        ProofOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        RequireInRange(number);
        ProofRequest request = CreateRequest(number, options ?? new ProofOptions());
        return WorkOptions.RunAsync(options, null, RunAsync, cancellationToken);

        async Task<PrimalityResult> RunAsync(JobContext context)
        {
            var steps = new PrimeCertificate(new Certificate(number, request.KnownSteps));
            context = context with { Report = job => progress?.Report(new WorkProgress(job, steps)) };
            Action<Certificate>? keep = progress is null ? null : built => steps = new PrimeCertificate(built);
            return Describe(await ProofDriver.RunAsync(request, context, cancellationToken, keep).ConfigureAwait(false));
        }
    }

    /// <summary>The probable primes of a form, such as <c>10^99+k</c>, in a range, such as <c>k=1..1000</c>, as they are found.</summary>
    /// <exception cref="FormatException">The form or the range cannot be read.</exception>
    public static async IAsyncEnumerable<PrimeFind> SearchAsync(
        string form,
        string range,
        SearchOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        SearchRequest request = SearchRequest.Parse(form, range) with
        {
            Prove = options?.Prove ?? false,
            Format = (CertificateFormat)(options?.Format ?? default),
        };
        var job = new SearchJob(request);
        var journal = new MemoryJournal();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        Task run = WorkOptions.RunAsync(
            options, progress, context => job.RunAsync(context with { Journal = journal }, stop.Token), cancellationToken);
        try
        {
            await foreach (Find find in new ResultLog(journal).FollowAsync(run, Find.Read).ConfigureAwait(false))
            {
                yield return new PrimeFind(job, find);
            }
        }
        finally
        {
            await stop.CancelAsync().ConfigureAwait(false);
            await run.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Factors a positive number as far as the time allows, and proves each factor prime.</summary>
    /// <exception cref="ArgumentException">The number or the time is out of range.</exception>
    public static Task<Factoring> FactorAsync(
        BigInteger number,
        FactorOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        RequireInRange(number);
        ArgumentOutOfRangeException.ThrowIfZero(number.Sign, nameof(number));
        double? seconds = options?.TimeLimit?.TotalSeconds;
        if (seconds is <= 0 or > FactorRequest.MostSeconds)
        {
            throw new ArgumentOutOfRangeException(nameof(options), "TimeLimit must be positive, and at most 31 days.");
        }

        var job = new FactorJob(new FactorRequest(number) { Seconds = seconds is double limit ? (int)Math.Ceiling(limit) : null });
        return WorkOptions.RunAsync(options, progress, RunAsync, cancellationToken);

        async Task<Factoring> RunAsync(JobContext context) => new(await job.RunAsync(context, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>Runs one classical test.</summary>
    /// <exception cref="ArgumentException">
    /// The number is out of range, has not the form that the test needs, or would take it more than a day.
    /// </exception>
    public static Task<PrimalityResult> TestAsync(
        BigInteger number,
        PrimalityTest test = PrimalityTest.BailliePsw,
        WorkOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        RequireInRange(number);
        string name = NameOf(test);
        TestMethod method = TestCatalog.Methods.Single(known => known.Name == name);
        var defaults = new TestOptions();
        string? refusal = number < 2 ? null : Refusal(method, number, defaults);
        if (refusal is not null)
        {
            throw new ArgumentException($"The test {test} {refusal}.", nameof(test));
        }

        return WorkOptions.RunAsync(options, progress, RunAsync, cancellationToken);

        async Task<PrimalityResult> RunAsync(JobContext context) =>
            Describe(await TestCatalog.RunAsync(method, number, defaults, context, cancellationToken).ConfigureAwait(false));
    }

    private static void RequireInRange(BigInteger number)
    {
        if (number.Sign < 0 || !NumberExpression.IsWithinLimit(number))
        {
            throw new ArgumentOutOfRangeException(nameof(number), "The number is negative, or has more than 1,000,000 digits.");
        }
    }

    private static ProofRequest CreateRequest(BigInteger number, ProofOptions options)
    {
        var request = new ProofRequest(number)
        {
            Method = (ProofMethod)options.Method,
            Format = options.ForCoq ? CertificateFormat.Coq : (CertificateFormat)options.Format,
            Seed = options.Seed,
            Safe = options.Safe,
            KnownFactors = [.. options.KnownFactors],
            KnownSteps = options.StartFrom?.Content.Steps ?? [],
        };
        return Refusal(request, options) is string refusal ? throw new ArgumentException(refusal, nameof(options)) : request;
    }

    private static string? Refusal(ProofRequest request, ProofOptions options) =>
        !Enum.IsDefined(options.Format) ? "There is no such format."
        : options.ForCoq && options.Format != CertificateFileFormat.Json ? "ForCoq cannot be combined with a Format."
        : options.StartFrom is not null
            && options.StartFrom.Number != request.Number ? "The certificate to start from is for another number."
        : ProofFields.Refusal(request);

    private static string? Refusal(TestMethod method, BigInteger number, TestOptions options)
    {
        if (method.Misfit(number) is string form)
        {
            return $"is only for {form}";
        }

        double seconds = TestCatalog.ExpectedSeconds(method, number, options, Environment.ProcessorCount);
        return seconds > TestCatalog.SecondsPerDay ? "would take more than a day at this size" : null;
    }

    private static PrimalityResult Describe(ProofOutcome outcome) => outcome switch
    {
        ProofOutcome.Prime prime =>
            new(PrimalityVerdict.Prime, "its certificate verifies") { Certificate = new PrimeCertificate(prime.Certificate) },
        ProofOutcome.Composite { Evidence: { Kind: EvidenceKind.StrongWitness } witness } =>
            Describe(MethodResult.From(witness, "it fails the strong test")),
        ProofOutcome.Composite { Evidence: var evidence } => Describe(MethodResult.From(evidence, "it fails the test of its special form")),
        ProofOutcome.NotSafe => new(PrimalityVerdict.NotSafe, "(N-1)/2 is not prime"),
        ProofOutcome.Undecided undecided => new(PrimalityVerdict.Undecided, undecided.Reason),
        _ => new(PrimalityVerdict.NotPrime, "primes start at 2"),
    };

    private static PrimalityResult Describe(MethodResult result)
    {
        PrimalityVerdict verdict = result.Verdict switch
        {
            TestVerdict.Prime => PrimalityVerdict.Prime,
            TestVerdict.ProbablePrime => PrimalityVerdict.ProbablePrime,
            TestVerdict.Composite => PrimalityVerdict.Composite,
            TestVerdict.NotPrime => PrimalityVerdict.NotPrime,
            _ => PrimalityVerdict.Undecided,
        };
        return new PrimalityResult(verdict, result.Reason) { Factor = result.Factor, Witness = result.Witness };
    }

    private static string NameOf(PrimalityTest test) => test switch
    {
        PrimalityTest.BailliePsw => "bpsw",
        PrimalityTest.TrialDivision => "trial",
        PrimalityTest.Wilson => "wilson",
        PrimalityTest.Fermat => "fermat",
        PrimalityTest.SolovayStrassen => "solovay-strassen",
        PrimalityTest.MillerRabin => "miller-rabin",
        PrimalityTest.Pocklington => "pocklington",
        PrimalityTest.NPlusOne => "n-plus-1",
        PrimalityTest.Proth => "proth",
        PrimalityTest.Pepin => "pepin",
        PrimalityTest.LucasLehmer => "lucas-lehmer",
        PrimalityTest.LucasLehmerRiesel => "llr",
        PrimalityTest.Aks => "aks",
        _ => throw new ArgumentOutOfRangeException(nameof(test)),
    };
}
