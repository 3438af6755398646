using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Testing;

/// <summary>All the textbook tests, and when each is worth starting.</summary>
internal static class TestCatalog
{
    public const double SecondsPerDay = 24 * 60 * 60;

    private const int QuickTrialBound = 1 << 16;

    /// <summary>Up to here the exact Baillie–PSW test takes less time than a message to a worker.</summary>
    private const int MostScreenedBits = 256;

    public static TestMethod Default { get; } = new BailliePswMethod();

    public static IReadOnlyList<TestMethod> Methods { get; } =
    [
        new TrialMethod(),
        new WilsonMethod(),
        new FermatMethod(),
        new SolovayStrassenMethod(),
        new MillerRabinMethod(),
        Default,
        new NeighbourMethod("pocklington", Neighbour.Below),
        new NeighbourMethod("n-plus-1", Neighbour.Above),
        SpecialFormMethod.Proth,
        SpecialFormMethod.Pepin,
        SpecialFormMethod.LucasLehmer,
        SpecialFormMethod.Riesel,
        new AksMethod(),
    ];

    /// <summary>A rough wall-clock time for n ≥ 2, if it is prime or only the method itself can show otherwise.</summary>
    public static double ExpectedSeconds(TestMethod method, BigInteger n, TestOptions options, int threads)
    {
        double seconds = method.Seconds(n, options) / method.UsableThreads(options, threads);
        bool endsAtOnce = seconds > SecondsPerDay
            && method == Default
            && TrialDivision.PrimeDivisors(n, 2, QuickTrialBound, CancellationToken.None).Any();
        return endsAtOnce ? 0 : seconds;
    }

    /// <summary>
    /// Runs a method that fits n ≥ 0, going on from the journal's checkpoints, which it removes with the verdict.
    /// "Composite" is returned only when it has been confirmed.
    /// </summary>
    public static async Task<MethodResult> RunAsync(
        TestMethod method, BigInteger n, TestOptions options, JobContext context, CancellationToken cancellation)
    {
        if (n < 2)
        {
            return new MethodResult(TestVerdict.NotPrime, "primes start at 2");
        }

        BigInteger? witness = null;
        bool hasResumed = false;
        MethodResult? result = await RepeatedRuns.ConfirmAsync(RunOnceAsync, StandsAlone, 0, context, cancellation).ConfigureAwait(false);

        // A factor that is still unconfirmed divides nothing, however often it was found.
        if (result is null or { Factor: not null, Confirmation: null })
        {
            return new MethodResult(TestVerdict.Undecided, "its runs keep giving wrong results; check the machine's memory");
        }

        return result with
        {
            Confirmation = StandsAlone(result) ? result.Confirmation : Confirmations.OfWitness(n),
            WasResumed = hasResumed,
        };

        async Task<MethodResult> RunOnceAsync(TestRun run)
        {
            run.BeginStage($"{method.Name} test", method.Seconds(n, options));
            Task<MethodResult> running = witness is null
                ? method.RunAsync(n, options, run)
                : method.RepeatAsync(n, witness.Value, options, run);
            MethodResult found = await running.ConfigureAwait(false);
            found = method.HasResidue(options) ? found with { Residue = run.LastResidue } : found;
            witness = found.Witness;
            hasResumed |= run.HasResumed;
            return found.Verdict == TestVerdict.Composite
                ? found with { Confirmation = await ConfirmCheaplyAsync(n, found, run).ConfigureAwait(false) }
                : found;
        }
    }

    private static bool StandsAlone(MethodResult result) => result.Verdict != TestVerdict.Composite || result.Confirmation is not null;

    /// <summary>Null where only a second run can tell. Most composites have a small factor, which settles the matter.</summary>
    private static async Task<Confirmation?> ConfirmCheaplyAsync(BigInteger n, MethodResult composite, TestRun run)
    {
        if (composite.Factor is BigInteger factor)
        {
            return DivisorWork.ProperDivisor(factor, n) is null ? null : Confirmation.Factor;
        }

        if (n.GetBitLength() <= MostScreenedBits)
        {
            return Screening.Run(n, run.Cancellation) is null ? null : Confirmation.Exact;
        }

        return !run.IsConfirming && await EasyFactorWork.FindAsync(n, run).ConfigureAwait(false) is not null ? Confirmation.Factor : null;
    }
}
