using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>The slices of a round whose discriminants have their largest prime in one block of roots.</summary>
/// <param name="Blocks">The blocks that they need, the band's own last.</param>
/// <param name="FirstSlice">The number of its first slice in the round.</param>
internal sealed record Band(int[] Blocks, int FirstSlice, Slice[] Slices);

/// <summary>
/// Cuts a search's square roots into blocks, and each round into bands. A silo gets a block once for all rounds, and a band's slices
/// start as soon as its own blocks are whole.
/// </summary>
internal sealed class RootBands(StepModel plan, SearchState state)
{
    private readonly Dictionary<int, SharedOperand<RootTable>> _blocks = [];

    private int BlockLength => plan.RootsInBlock;

    /// <summary>Of the latest round. Each gets slices by the work that is expected in it.</summary>
    public List<Band> Cut()
    {
        (Region before, Region region) = (state.Before, state.Region);
        int count = (region.Primes + BlockLength - 1) / BlockLength, firstSlice = 0;
        double allWork = WorkUpTo(region.Primes);
        List<Band> bands = [];
        for (int block = before.PriceStep == region.PriceStep ? before.Primes / BlockLength : 0; block < count; block++)
        {
            int start = block * BlockLength;
            double share = allWork > 0 ? (WorkUpTo(EndOf(block)) - WorkUpTo(start)) / allWork : 0;
            double partner = DiscriminantListing.LargestPartner(plan.Primes[start], plan.Costs.MostClassesAt(region.PriceStep));
            int[] heads = [.. Enumerable.Range(0, block).TakeWhile(head => Math.Abs(plan.Primes[head * BlockLength]) <= partner)];
            int bandStart = heads.Length * BlockLength, slices = Math.Max(1, (int)Math.Round(share * state.Slices));
            int newStart = bandStart + Math.Max(0, before.Primes - start);
            var first = new Slice(before.PriceStep, region.PriceStep, bandStart, newStart, 0, slices);
            bands.Add(
                new Band([.. heads, block], firstSlice, [.. Enumerable.Range(0, slices).Select(index => first with { Index = index })]));
            firstSlice += slices;
        }

        return bands;

        double WorkUpTo(int primes) =>
            plan.Supply.SupplyOf(region with { Primes = primes }).Work - plan.Supply.SupplyOf(
                before with { Primes = Math.Min(primes, before.Primes) }).Work;
    }

    /// <summary>Null while a root of the block is missing.</summary>
    public SharedOperand<RootTable>? Block(int block)
    {
        int start = block * BlockLength, length = EndOf(block) - start;
        if (_blocks.TryGetValue(block, out SharedOperand<RootTable>? known) && known.Value.Roots.Length == length)
        {
            return known;
        }

        IEnumerable<int> primes = Enumerable.Range(start, length).Select(index => plan.Primes[index]);
        if (!primes.Reverse().All(state.Roots.ContainsKey))
        {
            return null;
        }

        BigInteger[] roots = [.. primes.Select(prime => state.Roots[prime])];
        return _blocks[block] = SharedNumbers.Of(new RootTable([.. primes], roots));
    }

    private int EndOf(int block) => Math.Min(state.Region.Primes, (block + 1) * BlockLength);
}
