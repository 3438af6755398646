using System.Diagnostics;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Testing;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>One run of a factoring job: it tests, proves and splits the parts of a number until all are prime or the time is up.</summary>
internal sealed class FactorRun(FactorRequest request, JobContext context, CancellationToken cancellation)
{
    private const string Key = "parts";
    private const int TrialBound = 1 << 16;

    /// <summary>A part of this size is tested and proved in about a second, so that is done even when the time is up.</summary>
    private const int QuickBits = 1024;

    private static readonly TimeSpan SavePeriod = TimeSpan.FromSeconds(0.5);

    private readonly Stopwatch _clock = new();
    private readonly HashSet<BigInteger> _unprovable = [];
    private readonly HashSet<BigInteger> _sievedInVain = [];
    private readonly SavedChecks _checks = new(context);
    private List<FactorPart> _parts = [];
    private TimeSpan _spentBefore;
    private long _lastSave;
    private int _resumedPrimes;

    private TimeSpan Allowed => TimeSpan.FromSeconds(request.Seconds ?? FactorRequest.DefaultSeconds);

    private TimeSpan Spent => _spentBefore + _clock.Elapsed;

    public async Task<FactorPart[]> RunAsync()
    {
        _clock.Start();
        if (!await TryLoadAsync().ConfigureAwait(false))
        {
            Report("trial division");
            await DivideAsync().ConfigureAwait(false);
        }

        if (_parts.Exists(part => part.State is PartState.Untested or PartState.Composite))
        {
            SplitBy(await FindAlgebraicDivisorsAsync().ConfigureAwait(false), FactorMethod.Algebraic);
            SplitBy(request.KnownFactors, FactorMethod.Given);
        }

        while (NextPart() is FactorPart part)
        {
            await SaveIfDueAsync().ConfigureAwait(false);
            await WorkOnAsync(part).ConfigureAwait(false);
        }

        // A further run gets its time anew.
        await SaveAsync(TimeSpan.Zero).ConfigureAwait(false);
        return [.. _parts.OrderBy(part => part.Value)];
    }

    private static string Describe(FactorPart part) => FormattableString.Invariant($"a part of {Big.CountDigits(part.Value):N0} digits");

    private static FactorPart SmallPrime(FactorPart part) =>
        part with { State = PartState.Prime, Certificate = new Certificate(part.Value, []) };

    /// <summary>Tests come first, then proofs, and then the composite on which least has been tried.</summary>
    private static (int Stage, int Attempts, BigInteger Value) TurnOf(FactorPart part) => part.State switch
    {
        PartState.Untested => (0, 0, part.Value),
        PartState.Composite => (2, part.Attempts, part.Value),
        _ => (1, 0, part.Value),
    };

    private bool IsTimed(FactorPart part) => part.State switch
    {
        PartState.Composite => true,
        _ => request.Seconds is not null && part.Value.GetBitLength() > QuickBits,
    };

    private FactorPart? NextPart() => _parts
        .Where(part => part.State != PartState.Prime && !_unprovable.Contains(part.Value) && (Spent < Allowed || !IsTimed(part)))
        .MinBy(TurnOf);

    private async Task WorkOnAsync(FactorPart part)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (IsTimed(part))
        {
            deadline.CancelAfter(TimeSpan.FromTicks(Math.Max((Allowed - Spent).Ticks, 0)));
        }
        else if (request.Seconds is null)
        {
            _clock.Stop();
        }

        try
        {
            await (part.State switch
            {
                PartState.Untested => TestAsync(part, deadline.Token),
                PartState.ProbablePrime => ProveAsync(part, deadline.Token),
                _ when part.Attempts >= SieveIndex(part.Value) => SieveAsync(part, deadline.Token),
                _ => SplitAsync(part, deadline.Token),
            }).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            // A timer may fire a moment early.
            _spentBefore = Allowed;
        }

        _clock.Start();
    }

    private async Task DivideAsync()
    {
        // No prime of m! or m# exceeds the number's length in bits.
        BigInteger n = request.Number;
        var division = new TrialDivisionWork(n, 2, (int)Math.Max(TrialBound, n.GetBitLength()));
        for (int run = 0; run < RepeatedRuns.MostRuns; run++)
        {
            Factorization found = await context.Runner.RunAsync(division, WorkPriority.Urgent, cancellation).ConfigureAwait(false);
            var origin = new FactorOrigin(FactorMethod.TrialDivision);
            _parts = [.. found.Primes.Select(power => SmallPrime(new FactorPart(power.Prime, power.Exponent, origin)))];
            _parts.AddRange(found.Unfactored.IsOne ? [] : [new FactorPart(found.Unfactored, 1, new FactorOrigin(FactorMethod.Cofactor))]);
            if (!found.Unfactored.IsEven
                && found.Primes.All(power => SmallPrimes.IsSmallPrime(power.Prime))
                && FactorParts.MultiplyTo(_parts, n))
            {
                return;
            }

            context.ReportWrongResult("The small factors that a worker found do not multiply to the number.");
        }

        throw new InvalidDataException("Trial division went wrong again and again; check the machines' memory.");
    }

    /// <summary>For a huge number it takes minutes, and is saved. Another release may know more forms, and does it again.</summary>
    private async Task<BigInteger[]> FindAlgebraicDivisorsAsync()
    {
        (var algebra, string key) = (new AlgebraicFactorWork(request.Number), $"algebra/{Release.Name}");
        if (await context.Journal.ReadSealedAsync(key, context.ReportWrongResult).ConfigureAwait(false) is WireReader saved)
        {
            return algebra.ReadResult(saved);
        }

        BigInteger[] divisors = await context.Runner.RunAsync(algebra, WorkPriority.Urgent, cancellation).ConfigureAwait(false);
        if (algebra.Seconds > context.ShortPieceSeconds)
        {
            await context.Journal.WriteSealedAsync(key, writer => algebra.WriteResult(writer, divisors)).ConfigureAwait(false);
        }

        return divisors;
    }

    private void SplitBy(IEnumerable<BigInteger> hints, FactorMethod method)
    {
        foreach (BigInteger hint in hints)
        {
            foreach (FactorPart part in _parts.FindAll(part => part.State is PartState.Untested or PartState.Composite))
            {
                cancellation.ThrowIfCancellationRequested();
                TrySplit(part, Big.Gcd(hint, part.Value), new FactorOrigin(method));
            }
        }
    }

    private async Task TestAsync(FactorPart part, CancellationToken deadline)
    {
        if (SmallPrimes.IsSmallPrime(part.Value))
        {
            Replace(part, [SmallPrime(part)]);
            return;
        }

        JobContext inner = Within($"testing {Describe(part)}");
        MethodResult result =
            await TestCatalog.RunAsync(TestCatalog.Default, part.Value, new TestOptions(), inner, deadline).ConfigureAwait(false);
        if (result.Factor is BigInteger factor)
        {
            bool isRoot = Big.RemoveFactor(part.Value, factor).Cofactor.IsOne;
            TrySplit(part, factor, new FactorOrigin(isRoot ? FactorMethod.PerfectPower : FactorMethod.TrialDivision));
            return;
        }

        Replace(part, [part with { State = result.Verdict == TestVerdict.Composite ? PartState.Composite : PartState.ProbablePrime }]);
    }

    private async Task ProveAsync(FactorPart part, CancellationToken deadline)
    {
        var rows = new JournalSection(context.Journal, "proof/");
        JobContext inner = Within($"proving {Describe(part)}") with { Journal = rows };
        var proof = new ProofRequest(part.Value) { Format = request.Format };
        ProofOutcome outcome = await ProofDriver.RunAsync(proof, inner, deadline).ConfigureAwait(false);
        switch (outcome)
        {
            case ProofOutcome.Prime prime:
                Replace(part, [part with { State = PartState.Prime, Certificate = prime.Certificate }]);
                await _checks.RecordAsync(prime.Certificate.Steps).ConfigureAwait(false);
                await SaveAsync(Spent).ConfigureAwait(false);
                await rows.DiscardAsync().ConfigureAwait(false);
                break;
            case ProofOutcome.Composite:
                Replace(part, [part with { State = PartState.Composite }]);
                break;
            default:
                _unprovable.Add(part.Value);
                break;
        }
    }

    private int SieveIndex(BigInteger n) => _sievedInVain.Contains(n) ? int.MaxValue : FactorAttemptWork.SieveIndex(n);

    private async Task SieveAsync(FactorPart part, CancellationToken deadline)
    {
        bool isLast = _parts.Count(other => other.State != PartState.Prime) == 1;
        var rows = new JournalSection(context.Journal, "");
        var sieve = new QuadraticSieve(part.Value, context with { Journal = rows })
        {
            Report = (saved, needed) => Report(
                FormattableString.Invariant($"sieving {Describe(part)}, with {saved:N0} of {needed:N0} relations"),
                isLast ? QuadraticSieve.ShareDone(saved, needed) : 0),
        };
        if (!TrySplit(part, await sieve.RunAsync(deadline).ConfigureAwait(false), new FactorOrigin(FactorMethod.QuadraticSieve)))
        {
            _sievedInVain.Add(part.Value);
        }

        await SaveAsync(Spent).ConfigureAwait(false);
        await rows.DiscardAsync().ConfigureAwait(false);
    }

    /// <summary>Attempts run side by side but count in order, so the curve that finds a factor does not depend on the cores.</summary>
    private async Task SplitAsync(FactorPart part, CancellationToken deadline)
    {
        // Several composites take turns, a size of factor at a time.
        (BigInteger n, int digits) = (part.Value, FactorSchedule.DigitsAt(part.Attempts));
        bool isAlone = _parts.Count(other => other.State == PartState.Composite) == 1;
        IEnumerable<int> attempts = Enumerable.Range(part.Attempts, SieveIndex(n) - part.Attempts)
            .TakeWhile(index => isAlone || FactorSchedule.DigitsAt(index) == digits);
        bool areLong = false;
        ReportAttempts(part);

        // Long attempts take turns piece by piece, so more of them than threads would only hold back the first results.
        IAsyncEnumerable<List<(Split Split, JournalSection Rows)>> results =
            OrderedWork.RunAsync(attempts, AttemptAsync, () => ((areLong ? 1 : 3) * context.Runner.Width) + 1, deadline);
        await foreach (List<(Split Split, JournalSection Rows)> ended in results.ConfigureAwait(false))
        {
            foreach ((Split split, JournalSection rows) in ended)
            {
                // The attempt is made again on the cofactor, since it stops at the first factor that it finds.
                FactorAttempt attempt = FactorSchedule.At(part.Attempts, n.GetBitLength());
                if (TrySplit(part, split.Divisor, new FactorOrigin(attempt.Method, attempt.Bounds, split.Sigma, split.Stage)))
                {
                    await SaveAsync(Spent).ConfigureAwait(false);
                    return;
                }

                FactorPart tried = part with { Attempts = part.Attempts + 1 };
                Replace(part, [tried]);
                part = tried;
                if (rows.IsUsed)
                {
                    await SaveAsync(Spent).ConfigureAwait(false);
                    await rows.DiscardAsync().ConfigureAwait(false);
                }
            }

            ReportAttempts(part);
            await SaveIfDueAsync().ConfigureAwait(false);
        }

        async Task<(Split, JournalSection)> AttemptAsync(int index, CancellationToken stop)
        {
            var rows = new JournalSection(context.Journal, "");
            var attempt = new SavedAttempt(n, index, context with { Journal = rows });
            areLong = attempt.IsLong;
            return (await attempt.RunAsync(stop).ConfigureAwait(false), rows);
        }
    }

    private bool TrySplit(FactorPart part, BigInteger divisor, FactorOrigin origin)
    {
        if (FactorParts.Split(part, divisor, origin) is not List<FactorPart> pieces)
        {
            return false;
        }

        Replace(part, pieces);
        return true;
    }

    private void Replace(FactorPart part, List<FactorPart> pieces)
    {
        _parts.RemoveAt(_parts.FindLastIndex(known => ReferenceEquals(known, part)));
        _parts.AddRange(pieces);
    }

    private async Task<bool> TryLoadAsync()
    {
        await _checks.LoadAsync().ConfigureAwait(false);
        if (await context.Journal.ReadSealedAsync(Key, context.ReportWrongResult).ConfigureAwait(false) is not WireReader saved)
        {
            return false;
        }

        FactorPart[] parts = FactorParts.Read(saved);
        if (!await request.ConfirmsAsync(parts, context.Runner, cancellation, _checks).ConfigureAwait(false))
        {
            context.ReportWrongResult("The saved factors do not verify; they are sought again.");
            return false;
        }

        (_parts, _spentBefore) = ([.. parts], TimeSpan.FromMilliseconds(saved.ReadLong()));
        _resumedPrimes = context.Resumed(CountPrimes());
        return true;
    }

    private Task SaveIfDueAsync() => context.Clock.GetElapsedTime(_lastSave) >= SavePeriod ? SaveAsync(Spent) : Task.CompletedTask;

    private Task SaveAsync(TimeSpan spent)
    {
        _lastSave = context.Clock.GetTimestamp();
        return context.Journal.WriteSealedAsync(Key, writer =>
        {
            FactorParts.Write(writer, [.. _parts]);
            writer.WriteLong((long)spent.TotalMilliseconds);
        });
    }

    private int CountPrimes() => _parts.Count(part => part.State == PartState.Prime);

    /// <summary>The context for a test or a proof, whose progress shows as a stage of this job.</summary>
    private JobContext Within(string stage)
    {
        int primes = CountPrimes();
        return context with { Report = progress => context.Report(new JobProgress(stage, progress.Fraction, primes, _resumedPrimes)) };
    }

    private void ReportAttempts(FactorPart part)
    {
        long curves = FactorSchedule.CurvesIn(part.Attempts);
        int digits = FactorSchedule.DigitsAt(part.Attempts);
        Report(FormattableString.Invariant($"{curves:N0} curves on {Describe(part)}, now for factors of {digits}"));
    }

    /// <summary>The job ends when its time does, or its work.</summary>
    private void Report(string stage, double shareOfWork = 0) =>
        context.Report(new JobProgress(stage, Math.Clamp(Spent / Allowed, shareOfWork, 1), CountPrimes(), _resumedPrimes));
}
