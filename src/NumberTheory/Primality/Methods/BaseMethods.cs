using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Primality.Methods;

/// <summary>A congruence that holds for a prime and every base, tried with the given bases and then with random ones.</summary>
/// <param name="bitsPerRound">No composite passes for more than one base in 2^bitsPerRound; 0 where there is no such bound.</param>
internal abstract class BaseMethod(string name, string failure, int bitsPerRound) : TestMethod(name)
{
    public const int DefaultRounds = 20;

    private const int MostKeptBases = 12;

    public sealed override bool TakesBases => true;

    public sealed override int UsableThreads(TestOptions options, int threads) =>
        Math.Clamp(options.Bases.Count + RoundsOf(options), 1, threads);

    public sealed override double Seconds(BigInteger n, TestOptions options) =>
        (options.Bases.Count + (double)RoundsOf(options)) * n.GetBitLength() * QuickRings.Maker.Chooser.SecondsPerSquaring(n);

    public override async Task<MethodResult> RunAsync(BigInteger n, TestOptions options, TestRun run)
    {
        if (n <= 3)
        {
            return new MethodResult(TestVerdict.Prime, "there is no composite below 4");
        }

        // A multiple of n fails for primes too.
        BigInteger[] given = [.. options.Bases.Where(a => !(a % n).IsZero).Distinct()];
        int rounds = RoundsOf(options);
        if (given.Length + rounds == 0)
        {
            return new MethodResult(TestVerdict.Undecided, "every base is a multiple of N, which tests nothing");
        }

        RandomBases? random = rounds > 0 ? await run.DrawBasesAsync(Name, n).ConfigureAwait(false) : null;
        List<BigInteger> kept = [];
        int passed = 0;
        IEnumerable<BigInteger> drawn = Enumerable.Range(0, rounds).Select(_ => random!.Next(n));
        foreach (BigInteger[] bases in given.Concat(drawn).Chunk(run.Context.Runner.Width))
        {
            int failed = Array.IndexOf(await Task.WhenAll(bases.Select(a => PassesAsync(n, a, run))).ConfigureAwait(false), false);
            BigInteger[] passing = failed < 0 ? bases : bases[..failed];
            passed += passing.Length;
            kept.AddRange(passing.Take(MostKeptBases - kept.Count));
            if (failed >= 0)
            {
                return MethodResult.Fails(failure, bases[failed]) with { PassedBases = passed, FirstPassedBases = kept };
            }
        }

        int errorBits = Math.Min(rounds * bitsPerRound, random?.StrengthBits ?? 0);
        return Passed(given.Length, rounds, errorBits) with { PassedBases = passed, FirstPassedBases = kept };
    }

    /// <summary>Only the witness is tried again, unless it now passes.</summary>
    public sealed override async Task<MethodResult> RepeatAsync(BigInteger n, BigInteger witness, TestOptions options, TestRun run) =>
        await PassesAsync(n, witness, run).ConfigureAwait(false)
            ? await RunAsync(n, options, run).ConfigureAwait(false)
            : MethodResult.Fails(failure, witness);

    protected abstract Task<bool> PassesAsync(BigInteger n, BigInteger a, TestRun run);

    protected static int RoundsOf(TestOptions options) => options.Rounds ?? (options.Bases.Count == 0 ? DefaultRounds : 0);

    private static string Count(int bases, string kind) => $"{bases} {kind} base{(bases == 1 ? "" : "s")}";

    private static MethodResult Passed(int given, int rounds, int bits)
    {
        string tried = (given, rounds) switch
        {
            (_, 0) => Count(given, "given"),
            (0, _) => Count(rounds, "random"),
            _ => $"{Count(given, "given")} and {Count(rounds, "random")}",
        };
        string worth = bits > 0 ? $"a composite does so with a probability of at most 2^-{bits}"
            : rounds > 0 ? "there is no error bound, since Carmichael numbers pass for every base prime to them"
            : "there is no error bound, since some composites pass for any fixed bases";
        return new MethodResult(TestVerdict.ProbablePrime, $"it passes for {tried}; {worth}") { ErrorBits = bits > 0 ? bits : null };
    }
}

/// <summary>Fermat's little theorem.</summary>
internal sealed class FermatMethod() : BaseMethod("fermat", "a^(N-1) is not 1 modulo N", 0)
{
    public override bool HasResidue(TestOptions options) => options.Bases.Count == 1 && RoundsOf(options) == 0;

    protected override async Task<bool> PassesAsync(BigInteger n, BigInteger a, TestRun run) =>
        (await run.ClimbAsync(new Ladder(LadderKind.Power, a, n - 1, n)).ConfigureAwait(false)).Term.IsOne;
}

/// <summary>Solovay and Strassen (1977): Euler's criterion against the Jacobi symbol.</summary>
internal sealed class SolovayStrassenMethod()
    : BaseMethod("solovay-strassen", "a^((N-1)/2) is not a nonzero Jacobi symbol (a/N) modulo N", 1)
{
    public override Task<MethodResult> RunAsync(BigInteger n, TestOptions options, TestRun run) =>
        n.IsEven && n > 2 ? Task.FromResult(MethodResult.HasFactor(2)) : base.RunAsync(n, options, run);

    protected override async Task<bool> PassesAsync(BigInteger n, BigInteger a, TestRun run) =>
        Big.Jacobi(a, n) is int symbol and not 0
        && (await run.ClimbAsync(new Ladder(LadderKind.Power, a, n >> 1, n)).ConfigureAwait(false)).Term == Big.Mod(symbol, n);
}

/// <summary>Miller (1976) and Rabin (1980). Left to choose its bases, it decides every number below 2^64.</summary>
internal sealed class MillerRabinMethod() : BaseMethod("miller-rabin", "it fails the strong test", 2)
{
    public override async Task<MethodResult> RunAsync(BigInteger n, TestOptions options, TestRun run)
    {
        if (n.IsEven && n > 2)
        {
            return MethodResult.HasFactor(2);
        }

        if (n > ulong.MaxValue || options.Bases.Count > 0 || options.Rounds is not null)
        {
            return await base.RunAsync(n, options, run).ConfigureAwait(false);
        }

        TestOptions deciding = options with { Bases = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37] };
        MethodResult result = await base.RunAsync(n, deciding, run).ConfigureAwait(false);
        return result.Verdict == TestVerdict.ProbablePrime
            ? result with { Verdict = TestVerdict.Prime, Reason = "no composite below 2^64 passes for the first twelve primes as bases" }
            : result;
    }

    protected override Task<bool> PassesAsync(BigInteger n, BigInteger a, TestRun run) => StrongTests.PassesAsync(n, a, run).AsTask();
}
