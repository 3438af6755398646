using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>How a search ended without an order.</summary>
internal enum SearchFailure
{
    /// <summary>A square root that a prime would have did not turn up: N is composite, or a worker erred.</summary>
    RootMissing,

    /// <summary>Going on has become costlier than redoing the step before, or no orders are left.</summary>
    OutOfPatience,
}

/// <summary>
/// One step of the fast ECPP descent (Morain 2007), for a probable prime N ≥ 2^64. It tests the candidates of an <see cref="OrderSupply"/>
/// as they arrive, best first, and begins another round when the good ones run out. It only decides: all arithmetic is in work items.
/// </summary>
internal sealed class OrderSearch : IDisposable
{
    /// <summary>
    /// A search whose rounds bring few candidates loses its patience after this many rounds for each prime that it should have found.
    /// </summary>
    private const int RoundsPerPrime = 8;

    /// <summary>For each such prime, it lets one more prime cost the time of this many bits, which is about a step.</summary>
    private const int BitsPerPrime = 50;

    /// <summary>While a test takes less than this, each core has its next one queued, which hides the driver's delay.</summary>
    private const double QueuedBelowSeconds = 0.03;

    /// <summary>As a share of a test's time.</summary>
    private const double NegligibleLine = 0.25;

    /// <summary>By then a round has few good candidates left.</summary>
    private const int MostTestsAhead = 8;

    /// <summary>Beside shorter tests, the driver's time for a candidate's residues would cost what they save.</summary>
    private const double RichnessFromSeconds = 1e-3;

    /// <summary>
    /// The share of a step's square roots and Cornacchia that one unit of <see cref="Richness"/> saves, by the simulation.
    /// </summary>
    private const double SupplySaving = 0.7;

    private readonly SharedOperand<BigInteger> _n;
    private readonly double _bitsPerRichness;
    private readonly StepModel _plan;
    private readonly Tuning _tuning;
    private readonly SearchLog _log;
    private readonly JobContext _context;
    private readonly IReadOnlyCollection<BigInteger> _avoided;
    private readonly ItemFlow _flow;
    private readonly OrderSupply _supply;
    private readonly PriorityQueue<int, double> _untested = new();

    /// <summary>The best score in each open test item, by its place in the order of starting.</summary>
    private readonly SortedDictionary<int, double> _openTests = [];

    private double _patience;
    private int _startedTests;
    private Winner? _winner;

    /// <param name="avoided">Primes that the order must not have as its cofactor.</param>
    public OrderSearch(
        StepModel plan,
        Tuning tuning,
        SearchLog log,
        IReadOnlyCollection<BigInteger> avoided,
        JobContext context,
        CancellationToken cancellation)
    {
        (_plan, _tuning, _log, _avoided, _context) = (plan, tuning, log, avoided, context);
        _n = SharedNumbers.Of(plan.N);
        _bitsPerRichness =
            plan.Costs.PowerSeconds < RichnessFromSeconds ? 0 : SupplySaving * tuning.Forecast.SupplySeconds / tuning.SecondsPerBit;
        _flow = new ItemFlow(context.Runner, plan.IsBrief, cancellation);
        _supply = new OrderSupply(_n, plan, tuning, log, _flow, Offer, context);
    }

    private SearchState State => _log.State;

    /// <summary>The cores that the tests may use. Those that the plan leaves to the curves are among them.</summary>
    private int Cores => _plan.IsBrief ? 1 : Math.Min(_context.Runner.Width, _plan.MostCores);

    private bool HasGoodCandidate =>
        _untested.TryPeek(out _, out double negatedScore) && (WorthwhileRound() is not NextRound round || -negatedScore >= round.LeastGain);

    /// <param name="patience">How many primes the tests may have been expected to find before the search gives up.</param>
    public async Task<(CmOrder? Order, SearchFailure Failure)> RunAsync(double patience)
    {
        _patience = patience;
        _supply.Resume();
        while (!_supply.LacksRoot)
        {
            if (_winner is null)
            {
                StartTests();
                if (_supply.Stage is null && !HasGoodCandidate && _flow.Open < Cores && WorthwhileRound() is NextRound round)
                {
                    _supply.BeginRound(round);
                }
            }
            else if (!_openTests.TakeWhile(test => test.Key < _winner.Place).Any(test => test.Value > _winner.Score))
            {
                // Better candidates whose tests began earlier have had their turn.
                return (_winner.Order, default);
            }

            if (_flow.Open == 0)
            {
                return (null, SearchFailure.OutOfPatience);
            }

            _context.Report(new JobProgress(_supply.Stage ?? "probable-prime tests", 0));
            _log.SaveIfDue();
            await _flow.AcceptAsync().ConfigureAwait(false);
        }

        return (null, SearchFailure.RootMissing);
    }

    public void Dispose() => _flow.Dispose();

    /// <summary>Null once the search has lost its patience, or its supply has run dry.</summary>
    private NextRound? WorthwhileRound()
    {
        bool isPatient = State.TestedCount < _patience * _plan.ExpectedTests(_tuning.TrialBound)
            && State.Rounds < _patience * RoundsPerPrime;
        NextRound? round = isPatient ? _supply.PlanNextRound() : null;
        return round?.LeastGain >= -_patience * BitsPerPrime ? round : null;
    }

    private void Offer(int number)
    {
        if (State.Candidates[number] is { SmoothPart: BigInteger part } && part > 1 && part.GetBitLength() <= _plan.LargestGain)
        {
            _untested.Enqueue(number, -ScoreOf(number));
        }
    }

    /// <summary>
    /// The bits that a candidate gains, less those that the time for its tower and its own supply, beyond the usual, would buy.
    /// </summary>
    private double ScoreOf(int number)
    {
        Candidate candidate = State.Candidates[number]!;
        BigInteger part = candidate.SmoothPart ?? 1;
        double richness = _bitsPerRichness == 0 ? 0 : _bitsPerRichness * Richness.Of(_plan.N + 1 - candidate.Trace, part);
        return BigInteger.Log(part, 2) - _plan.BitsFor(candidate.CurveCost - _tuning.TowerCost, _tuning) + richness;
    }

    /// <summary>How many tests wait for each core, so that it waits neither for the driver nor for its line.</summary>
    private int TestsAhead()
    {
        double seconds = _plan.Costs.BatchSeconds(_tuning.TestBatch);
        double onTheLine = Math.Ceiling((_plan.Capacity.Line.Seconds / seconds) - NegligibleLine);
        return (int)Math.Clamp(onTheLine, seconds < QueuedBelowSeconds ? 1 : 0, MostTestsAhead);
    }

    private void StartTests()
    {
        bool isSupplied = _supply.Stage is null;
        int window = isSupplied && !_plan.IsBrief ? (1 + TestsAhead()) * Cores : Cores;
        while (_flow.Open < window && HasGoodCandidate && (isSupplied || _untested.Count >= _tuning.TestBatch))
        {
            // Lanes that good candidates leave empty take the next best.
            int[] batch = new int[Math.Min(_tuning.TestBatch, _untested.Count)];
            for (int lane = 0; lane < batch.Length; lane++)
            {
                batch[lane] = _untested.Dequeue();
            }

            int place = _startedTests++;
            _openTests[place] = ScoreOf(batch[0]);
            Cofactor[] cofactors = Array.ConvertAll(batch, number => CofactorOf(State.Candidates[number]!));
            _flow.Start(new PrimeTestWork(_n, cofactors), verdicts => AcceptTests(place, batch, verdicts));
        }
    }

    private static Cofactor CofactorOf(Candidate candidate) => new(candidate.Trace, candidate.SmoothPart ?? 1);

    private void AcceptTests(int place, int[] batch, CofactorVerdict[] verdicts)
    {
        _openTests.Remove(place);
        if (verdicts.Length != batch.Length || verdicts.Contains(CofactorVerdict.WrongPart))
        {
            _context.ReportWrongResult("A worker's smooth part is not that of its order.");
        }

        // A probable prime stays among the candidates, so that a search which is resumed, or asked again, finds it.
        List<int> failed = [];
        for (int lane = 0; lane < batch.Length; lane++)
        {
            if (verdicts.ElementAtOrDefault(lane) != CofactorVerdict.ProbablePrime || OrderOf(batch[lane]) is not CmOrder order)
            {
                failed.Add(batch[lane]);
            }
            else if (!(ScoreOf(batch[lane]) <= _winner?.Score))
            {
                _winner = new Winner(order, ScoreOf(batch[lane]), place);
            }
        }

        _log.Record(new SearchEvent.Tested([.. failed]));
    }

    /// <summary>Null if its cofactor is to be avoided, or if its discriminant is not of this search's primes.</summary>
    private CmOrder? OrderOf(int number)
    {
        Candidate candidate = State.Candidates[number]!;
        BigInteger[] roots = Array.ConvertAll(candidate.Discriminant.SignedPrimes, prime => State.Roots.GetValueOrDefault(prime));
        var order = new CmOrder(_plan.N, candidate.Discriminant, roots, candidate.Trace, candidate.SmoothPart ?? 1);
        return roots.Contains(0) || _avoided.Contains(order.Q) ? null : order;
    }

    private sealed record Winner(CmOrder Order, double Score, int Place);
}
