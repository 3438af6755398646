using Downrun.NumberTheory.ComplexMultiplication;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>The order N + 1 − Trace. Its smooth part is null until trial division has found it.</summary>
/// <param name="CurveCost">Of its tower, in powers.</param>
internal sealed record Candidate(Discriminant Discriminant, BigInteger Trace, int CurveCost, BigInteger? SmoothPart);

/// <summary>All that the search for one step has found so far. It changes only by <see cref="SearchEvent"/>s.</summary>
internal sealed class SearchState
{
    /// <summary>No plan comes near these; they keep a damaged row from asking for endless work.</summary>
    private const int MostPrimes = 1 << 20, MostSlices = 1 << 20;

    private readonly Dictionary<int, BigInteger> _roots = [];
    private readonly List<Candidate?> _candidates = [];
    private readonly HashSet<int> _solvedSlices = [];
    private readonly HashSet<long> _seenDiscriminants = [];

    public int Rounds { get; private set; }

    /// <summary>What the rounds before the latest have covered.</summary>
    public Region Before { get; private set; } = Region.Empty;

    public Region Region { get; private set; } = Region.Empty;

    public int Slices { get; private set; }

    public int TestedCount { get; private set; }

    public IReadOnlyDictionary<int, BigInteger> Roots => _roots;

    /// <summary>By number; null for one that is out.</summary>
    public IReadOnlyList<Candidate?> Candidates => _candidates;

    /// <summary>The limits by which the regions are priced; null until they are set.</summary>
    public CurveLimits? Limits { get; private set; }

    /// <summary>Of the latest round.</summary>
    public bool IsSolved(int slice) => _solvedSlices.Contains(slice);

    /// <exception cref="InvalidDataException">The event does not fit those before it. The state is then unchanged.</exception>
    public void Apply(SearchEvent gain)
    {
        switch (gain)
        {
            case SearchEvent.RoundBegun round when Follows(round):
                (Before, Region, Slices) = (Region, round.Region, round.Slices);
                Rounds++;
                _solvedSlices.Clear();
                break;
            case SearchEvent.LimitsSet set:
                // Other limits give other prices, so the discriminants of the known roots are listed anew.
                (Before, Region) = Limits is null ? (Before, Region) : (Region with { PriceStep = -1 }, Region with { PriceStep = -1 });
                Limits = set.Limits;
                break;
            case SearchEvent.RootsFound found:
                TakeRoots(found.Table);
                break;
            case SearchEvent.SliceSolved solved:
                _solvedSlices.Add(solved.Slice);
                Array.ForEach(solved.Solutions, TakeSolution);
                break;
            case SearchEvent.OrdersDivided divided
                when divided.Candidates.Length == divided.SmoothParts.Length && AreKnown(divided.Candidates):
                TakeParts(divided);
                break;
            case SearchEvent.Tested tested when AreKnown(tested.Candidates):
                Array.ForEach(tested.Candidates, number => _candidates[number] = null);
                TestedCount += tested.Candidates.Length;
                break;
            default:
                throw new InvalidDataException("A saved search does not fit together.");
        }
    }

    private bool Follows(SearchEvent.RoundBegun round) =>
        round.Region.Primes >= Math.Max(Region.Primes, 1) && round.Region.Primes <= MostPrimes
        && round.Region.PriceStep >= Math.Max(Region.PriceStep, 0) && round.Region.PriceStep <= StepCosts.LastPriceStep
        && round.Slices is >= 1 and <= MostSlices;

    private bool AreKnown(int[] numbers) => Array.TrueForAll(numbers, number => number >= 0 && number < _candidates.Count);

    private void TakeRoots(RootTable table)
    {
        for (int i = 0; i < table.Roots.Length; i++)
        {
            _roots.Remove(table.SignedPrimes[i]);
            if (table.Roots[i].Sign > 0)
            {
                _roots.Add(table.SignedPrimes[i], table.Roots[i]);
            }
        }
    }

    // Silos judge a price by their own costs, so two rounds can list the same discriminant.
    private void TakeSolution(Solution solution)
    {
        if (_seenDiscriminants.Add(solution.Discriminant.Value))
        {
            foreach (BigInteger trace in solution.Traces)
            {
                _candidates.Add(new Candidate(solution.Discriminant, trace, solution.CurveCost, null));
                _candidates.Add(new Candidate(solution.Discriminant, -trace, solution.CurveCost, null));
            }
        }
    }

    private void TakeParts(SearchEvent.OrdersDivided divided)
    {
        for (int i = 0; i < divided.Candidates.Length; i++)
        {
            int number = divided.Candidates[i];
            if (_candidates[number] is Candidate candidate)
            {
                _candidates[number] = divided.SmoothParts[i] > 1 ? candidate with { SmoothPart = divided.SmoothParts[i] } : null;
            }
        }
    }
}
