using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>Factors a positive number in saved stages, so that a caller can stop as soon as it has enough.</summary>
/// <param name="budget">Decides how much the first stage tries.</param>
internal sealed class PartialFactoring(BigInteger n, FactoringBudget budget, TestRun run)
{
    private const int MinTrialBound = 1 << 10;
    private const int MaxTrialBound = 1 << 22;
    private const double TrialShare = 0.15;
    private const double TrialSecondsPerInteger = 1.5e-8;

    // What each bit of the number adds to that: where any prime may divide it, and beyond.
    private const double DenseTrialSecondsPerBit = 4e-11;
    private const double SparseTrialSecondsPerBit = 1e-12;

    /// <summary>A round adds this share to the time spent, so that several numbers take turns, and yet many cores have work.</summary>
    private const double RoundShare = 0.5;

    private readonly BigInteger _whole = n;
    private readonly List<PrimePower> _primes = [];

    // Between them these hold every prime of the unfactored part.
    private readonly List<Part> _parts = [];
    private BigInteger _unfactored = n;
    private double _savedSeconds;

    public Factorization Found => new([.. _primes.OrderBy(power => power.Prime)], _unfactored);

    /// <summary>By estimates, and not by a clock.</summary>
    public double SpentSeconds { get; private set; } = budget.Seconds * TrialShare;

    /// <summary>The pieces that are not yet known to be prime.</summary>
    public int OpenPieces => _parts.Count;

    /// <summary>Whether algebra or a known factor has split it.</summary>
    public bool HasPieces { get; private set; }

    private string Key => run.KeyOf("factoring", _whole);

    /// <summary>All stages on the calling thread, until nothing is left or the budget is spent.</summary>
    public static Factorization Factor(BigInteger n, FactoringBudget budget, CancellationToken cancellation)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(n.Sign);
        var context = new JobContext(new CallingThread(), new MemoryJournal());
        var factoring = new PartialFactoring(n, budget, new TestRun(context, cancellation));
        factoring.DivideAsync([]).GetAwaiter().GetResult();
        while (factoring.TryGoOnAsync(budget).GetAwaiter().GetResult())
        {
            cancellation.ThrowIfCancellationRequested();
        }

        return factoring.Found;
    }

    /// <summary>The first stage: small primes, then whatever the hints have in common with the rest.</summary>
    public async Task DivideAsync(IEnumerable<BigInteger> hints)
    {
        // No prime of m! or m# exceeds the number's length in bits.
        long bits = _unfactored.GetBitLength();
        long bound = Math.Max((long)Math.Clamp(budget.Seconds * TrialShare / TrialSecondsPerInteger, MinTrialBound, MaxTrialBound), bits);
        for (long from = 2; from <= bound && !_unfactored.IsOne;)
        {
            // Sized for the worst case, in which every prime divides.
            double secondsPerBit = from <= bits ? DenseTrialSecondsPerBit : SparseTrialSecondsPerBit;
            double secondsEach = TrialSecondsPerInteger + (_unfactored.GetBitLength() * secondsPerBit);
            long limit = _unfactored <= ulong.MaxValue ? Math.Max(from, MinTrialBound) : bound;
            long to = Math.Min(from + (long)(run.PieceSeconds / secondsEach), limit);
            var division = new TrialDivisionWork(_unfactored, (int)from, (int)to);
            Factorization found = await run.ComputeAsync(division, (to - from) * secondsEach).ConfigureAwait(false);
            _primes.AddRange(found.Primes);
            _unfactored = found.Unfactored;

            // Rho is quicker on what fits a word.
            from = _unfactored <= ulong.MaxValue ? long.MaxValue : to + 1;
        }

        AddPart(new Part(_unfactored));
        SplitBy(hints);
    }

    /// <summary>The second stage, if the budget covers it.</summary>
    public async Task SplitAlgebraicallyAsync()
    {
        var algebra = new AlgebraicFactorWork(_whole);
        if (_parts.Count > 0 && algebra.Seconds <= budget.Seconds)
        {
            SpentSeconds += algebra.Seconds;
            SplitBy(await run.ComputeAsync(algebra, algebra.Seconds).ConfigureAwait(false));
        }
    }

    /// <summary>Goes on from where an earlier run has saved the same factoring, if one has.</summary>
    public async Task ResumeAsync()
    {
        if (await run.LoadAsync(Key).ConfigureAwait(false) is not WireReader saved)
        {
            return;
        }

        Factorization found = Factorization.Read(saved);
        _primes.Clear();
        _primes.AddRange(found.Primes);
        _unfactored = found.Unfactored;
        _parts.Clear();
        _parts.AddRange(saved.ReadList(() => new Part(saved.ReadBig(), saved.ReadBool()) { Attempts = saved.ReadInt() }));
        SpentSeconds = _savedSeconds = BitConverter.Int64BitsToDouble(saved.ReadLong());
    }

    /// <summary>Tests one piece for primality, or else tries a round of attempts. False when the limit allows nothing more.</summary>
    /// <param name="limit">For all stages together.</param>
    public async Task<bool> TryGoOnAsync(FactoringBudget limit)
    {
        if (_parts.Where(part => !part.IsComposite).MinBy(part => part.Value) is not Part untested)
        {
            return await TrySieveAsync(limit).ConfigureAwait(false) || await TryRoundAsync(limit).ConfigureAwait(false);
        }

        await ClassifyAsync(untested).ConfigureAwait(false);
        await SaveIfDueAsync().ConfigureAwait(false);
        return true;
    }

    private void SplitBy(IEnumerable<BigInteger> hints)
    {
        foreach (BigInteger hint in hints)
        {
            foreach (Part part in _parts.ToArray())
            {
                run.Cancellation.ThrowIfCancellationRequested();
                HasPieces |= TrySplit(part, Big.Gcd(hint, part.Value));
            }
        }
    }

    private async Task ClassifyAsync(Part part)
    {
        BigInteger value = part.Value;
        _parts.Remove(part);
        if (!SmallPrimes.IsSmallPrime(value))
        {
            if (await EasyFactorWork.FindAsync(value, run).ConfigureAwait(false) is BigInteger divisor)
            {
                TrySplit(part, divisor);
                return;
            }

            SpentSeconds += value.GetBitLength() * SpecialFormModulus.SecondsPerProduct(value);
            if (await Screening.FindWitnessAsync(value, run).ConfigureAwait(false) is not null)
            {
                AddPart(part with { IsComposite = true });
                return;
            }
        }

        (int exponent, _unfactored) = Big.RemoveFactor(_unfactored, value);
        _primes.Add(new PrimePower(value, exponent));
        foreach (Part other in _parts.ToArray())
        {
            if (Big.RemoveFactor(other.Value, value) is ( > 0, BigInteger rest))
            {
                _parts.Remove(other);
                AddPart(other with { Value = rest, IsComposite = false });
            }
        }
    }

    private async Task<bool> TrySieveAsync(FactoringBudget limit)
    {
        Part? part = _parts.Where(part => part.Attempts >= FactorAttemptWork.SieveIndex(part.Value)).MinBy(part => part.Value);
        double seconds = part is null ? 0 : new SievePlan((int)part.Value.GetBitLength()).Seconds;
        if (part is null || SpentSeconds + seconds > limit.Seconds)
        {
            return false;
        }

        var sieve = new QuadraticSieve(part.Value, run.Context with { Journal = run.Rows });
        SpentSeconds += seconds;
        return TrySplit(part, await sieve.RunAsync(run.Cancellation).ConfigureAwait(false));
    }

    /// <summary>Attempts run side by side but count in order, so the factors found do not depend on the number of cores.</summary>
    private async Task<bool> TryRoundAsync(FactoringBudget limit)
    {
        List<Attempt> round = PlanRound(limit.Seconds - SpentSeconds);
        IAsyncEnumerable<List<(Attempt Attempt, Split Split)>> results =
            OrderedWork.RunAsync(round, RunAsync, () => (2 * run.Context.Runner.Width) - 1, run.Cancellation);
        await foreach (List<(Attempt Attempt, Split Split)> ready in results.ConfigureAwait(false))
        {
            foreach ((Attempt attempt, Split split) in ready)
            {
                SpentSeconds += attempt.Work.Seconds;
                if (TrySplit(attempt.Part, split.Divisor))
                {
                    return true;
                }

                attempt.Part.Attempts++;
            }

            await SaveIfDueAsync().ConfigureAwait(false);
        }

        return round.Count > 0;

        async Task<(Attempt, Split)> RunAsync(Attempt attempt, CancellationToken stop) =>
            (attempt, await run.Context.Runner.RunAsync(attempt.Work, WorkPriority.Urgent, stop).ConfigureAwait(false));
    }

    /// <summary>
    /// A factor gains about the same in any piece, since a shorter piece is that much more likely to leave a prime. So the most
    /// promising attempt is the one that finds a factor soonest, which takes about as many attempts as have failed.
    /// </summary>
    private List<Attempt> PlanRound(double secondsLeft)
    {
        PriorityQueue<Attempt, (double Seconds, BigInteger Value)> next = new();
        _parts.ForEach(part => Offer(part, part.Attempts));
        List<Attempt> round = [];
        for (double planned = 0; planned <= RoundShare * SpentSeconds && next.TryDequeue(out Attempt? attempt, out _);)
        {
            // An attempt is not saved on its way, and rho splits a word long before its estimate.
            bool fits = planned + attempt.Work.Seconds <= secondsLeft && attempt.Work.Seconds <= run.Context.PieceSeconds;
            if (fits || (attempt.Index == 0 && attempt.Part.Value <= ulong.MaxValue))
            {
                round.Add(attempt);
                planned += attempt.Work.Seconds;
                Offer(attempt.Part, attempt.Index + 1);
            }
        }

        return round;

        void Offer(Part part, int index)
        {
            var work = new FactorAttemptWork(part.Value, index);
            next.Enqueue(new Attempt(part, index, work), ((index + 1) * work.Seconds, part.Value));
        }
    }

    private bool TrySplit(Part part, BigInteger divisor)
    {
        if (DivisorWork.ProperDivisor(divisor, part.Value) is null)
        {
            return false;
        }

        _parts.Remove(part);
        AddPart(new Part(divisor));
        AddPart(part with { Value = Big.RemoveFactor(part.Value, divisor).Cofactor, IsComposite = false });
        return true;
    }

    private void AddPart(Part part)
    {
        if (!part.Value.IsOne && !_parts.Exists(other => other.Value == part.Value))
        {
            _parts.Add(part);
        }
    }

    private Task SaveIfDueAsync()
    {
        if (SpentSeconds - _savedSeconds < run.PieceSeconds)
        {
            return Task.CompletedTask;
        }

        _savedSeconds = SpentSeconds;
        return run.Rows.WriteSealedAsync(Key, writer =>
        {
            Found.Write(writer);
            writer.WriteList(_parts, part =>
            {
                writer.WriteBig(part.Value);
                writer.WriteBool(part.IsComposite);
                writer.WriteInt(part.Attempts);
            });
            writer.WriteLong(BitConverter.DoubleToInt64Bits(SpentSeconds));
        });
    }

    /// <summary>An odd divisor of the unfactored part.</summary>
    private sealed record Part(BigInteger Value, bool IsComposite = false)
    {
        /// <summary>Its place in the <see cref="FactorSchedule"/>.</summary>
        public int Attempts { get; set; }
    }

    private sealed record Attempt(Part Part, int Index, FactorAttemptWork Work);
}
