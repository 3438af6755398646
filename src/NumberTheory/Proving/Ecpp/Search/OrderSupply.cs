using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// The stages of a search that make candidates: square roots, Cornacchia and trial division. Each starts as soon as it has enough
/// from the one before, and its workers check what that one gave.
/// </summary>
internal sealed class OrderSupply
{
    /// <summary>While Cornacchia goes on, this many groups of orders wait, so that the last groups can be made even.</summary>
    private const int WaitingGroups = 2;

    private readonly SharedOperand<BigInteger> _n;
    private readonly StepModel _plan;
    private readonly Tuning _tuning;
    private readonly SearchLog _log;
    private readonly ItemFlow _flow;
    private readonly Action<int> _offer;
    private readonly Action<string> _reportWrongResult;
    private readonly TrialShape _plannedTrials;
    private readonly RootBands _bands;
    private readonly List<int> _undivided = [];
    private List<Band> _waitingBands = [];
    private (int After, NextRound? Round) _planned = (-1, null);
    private int _openRoots;
    private int _openSlices;
    private int _openTrials;

    /// <param name="offer">Told the number of each candidate that is ready for its test.</param>
    public OrderSupply(
        SharedOperand<BigInteger> n, StepModel plan, Tuning tuning, SearchLog log, ItemFlow flow, Action<int> offer, JobContext context)
    {
        (_n, _plan, _tuning, _log, _flow, _offer) = (n, plan, tuning, log, flow, offer);
        _reportWrongResult = context.ReportWrongResult;
        _plannedTrials = plan.Costs.Trials.Best(tuning.Orders, tuning.TrialBound, plan.Capacity);
        _bands = new RootBands(plan, log.State);
    }

    /// <summary>A square root that a prime would have did not turn up, or was wrong.</summary>
    public bool LacksRoot { get; private set; }

    /// <summary>The earliest stage that is under way; null if none is.</summary>
    public string? Stage => _openRoots > 0 ? "square roots" : _openSlices > 0 ? "Cornacchia" : _openTrials > 0 ? "trial division" : null;

    private SearchState State => _log.State;

    /// <summary>Takes up whatever the state has left unfinished.</summary>
    public void Resume()
    {
        TakeCandidates(0);
        StartRoots();
    }

    /// <summary>Null if no orders are left.</summary>
    public NextRound? PlanNextRound()
    {
        if (_planned.After != State.Rounds)
        {
            _planned = (State.Rounds, _plan.RoundAfter(State.Region, _tuning));
        }

        return _planned.Round;
    }

    public void BeginRound(NextRound round)
    {
        _log.Record(new SearchEvent.RoundBegun(round.Region, round.Slices));
        StartRoots();
    }

    private void TakeCandidates(int first)
    {
        for (int number = first; number < State.Candidates.Count; number++)
        {
            if (State.Candidates[number] is { SmoothPart: null })
            {
                _undivided.Add(number);
            }
            else if (State.Candidates[number] is not null)
            {
                _offer(number);
            }
        }
    }

    private void StartRoots()
    {
        int[] missing = Array.FindAll(_plan.Primes.First(State.Region.Primes), prime => !State.Roots.ContainsKey(prime));
        foreach (int[] batch in missing.Chunk(_plan.Supply.Roots(missing.Length).Batch))
        {
            _openRoots++;
            _flow.Start(new SquareRootWork(_n, batch), roots => AcceptRoots(batch, roots));
        }

        _waitingBands = _bands.Cut();
        StartReadyBands();
    }

    private void AcceptRoots(int[] signedPrimes, BigInteger[] roots)
    {
        _openRoots--;
        LacksRoot |= roots.Length != signedPrimes.Length || Array.Exists(roots, root => root.Sign <= 0 || root >= _n.Value);
        if (!LacksRoot)
        {
            _log.Record(new SearchEvent.RootsFound(new RootTable(signedPrimes, roots)));
            StartReadyBands();
        }
    }

    private void StartReadyBands()
    {
        foreach (Band band in _waitingBands.FindAll(band => band.Blocks.Reverse().All(block => _bands.Block(block) is not null)))
        {
            _waitingBands.Remove(band);
            SharedOperand<RootTable>[] blocks = Array.ConvertAll(band.Blocks, block => _bands.Block(block)!);
            foreach (Slice slice in band.Slices.Where(slice => !State.IsSolved(band.FirstSlice + slice.Index)))
            {
                _openSlices++;
                _flow.Start(new CornacchiaWork(_n, blocks, slice, _plan.Costs.Limits),
                    result => AcceptSlice(band.FirstSlice + slice.Index, result));
            }
        }

        StartTrials();
    }

    private void AcceptSlice(int index, SliceResult result)
    {
        _openSlices--;
        if (result.WrongRoots.Length > 0)
        {
            LacksRoot = true;
            _log.Record(new SearchEvent.RootsFound(new RootTable(result.WrongRoots, new BigInteger[result.WrongRoots.Length])));
            return;
        }

        int first = State.Candidates.Count;
        _log.Record(new SearchEvent.SliceSolved(index, result.Solutions));
        TakeCandidates(first);
        StartTrials();
    }

    private void StartTrials()
    {
        int plannedSize = (int)Math.Ceiling(_tuning.Orders / _plannedTrials.Groups);
        bool comeMore = _openRoots + _openSlices > 0;
        while (comeMore && _undivided.Count >= (WaitingGroups + 1) * plannedSize)
        {
            StartGroup(plannedSize, _plannedTrials.Shares);
        }

        if (!comeMore && _undivided.Count > 0)
        {
            Capacity free = _plan.Capacity with { Cores = Math.Max(1, _plan.Cores - _openTrials) };
            TrialShape shape = _plan.Costs.Trials.Best(_undivided.Count, _tuning.TrialBound, free);
            for (int groups = Math.Min(shape.Groups, _undivided.Count); groups > 0; groups--)
            {
                StartGroup(_undivided.Count / groups, shape.Shares);
            }
        }
    }

    private void StartGroup(int size, int shares)
    {
        int[] numbers = [.. _undivided[^size..]];
        _undivided.RemoveRange(_undivided.Count - size, size);
        OrderTrace[] orders = Array.ConvertAll(numbers, number => OrderOf(State.Candidates[number]!));
        BigInteger[] parts = Array.ConvertAll(numbers, _ => BigInteger.One);
        int openShares = shares;
        bool hasHomes = TrialCosts.NeedsHomes(_tuning.TrialBound, _plan.Capacity);
        for (int share = 0; share < shares; share++)
        {
            _openTrials++;
            _flow.Start(new SmoothPartWork(_n, orders, new PrimeShare(_tuning.TrialBound, share, shares), hasHomes), Accept);
        }

        void Accept(BigInteger[] found)
        {
            _openTrials--;
            for (int i = 0; i < parts.Length; i++)
            {
                parts[i] *= i < found.Length && found[i].Sign > 0 ? found[i] : 0;
            }

            if (--openShares == 0)
            {
                AcceptParts(numbers, parts);
            }
        }
    }

    private static OrderTrace OrderOf(Candidate candidate) => new(candidate.Discriminant.Value, candidate.Trace);

    private void AcceptParts(int[] numbers, BigInteger[] parts)
    {
        if (Array.Exists(parts, part => part.IsZero))
        {
            _reportWrongResult("A worker's trace does not solve its norm equation.");
        }

        _log.Record(new SearchEvent.OrdersDivided(numbers, parts));
        Array.ForEach(Array.FindAll(numbers, number => State.Candidates[number] is not null), _offer);
    }
}
