using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>A discriminant with 4N = t² + |D|v², each t up to its sign, and what its tower costs, in powers.</summary>
internal sealed record Solution(Discriminant Discriminant, BigInteger[] Traces, int CurveCost)
{
    public static Solution Read(WireReader reader) => new(Discriminant.Read(reader), reader.ReadList(reader.ReadBig), reader.ReadInt());

    public void Write(WireWriter writer)
    {
        Discriminant.Write(writer);
        writer.WriteList(Traces, writer.WriteBig);
        writer.WriteInt(CurveCost);
    }
}

/// <param name="WrongRoots">The signed primes whose roots, which another worker gave, are none. The slice is then not solved.</param>
internal sealed record SliceResult(Solution[] Solutions, int[] WrongRoots);

/// <summary>Checks its share of a band's roots, lists a slice of the discriminants, and solves their norm equations.</summary>
/// <param name="blocks">The roots that the slice needs, in order. The last block is its band.</param>
[WorkKind("norm-equations")]
internal sealed class CornacchiaWork(SharedOperand<BigInteger> n, SharedOperand<RootTable>[] blocks, Slice slice, CurveLimits limits)
    : ComputeItem<SliceResult>, ICheckableWork<SliceResult>
{
    /// <summary>Each machine prices curves by its own kernels, and so lists other discriminants. This factor covers any two.</summary>
    private const int Leeway = 8;

    public CornacchiaWork(WireReader reader)
        : this(SharedNumbers.ReadNumber(reader), reader.ReadList(() => SharedNumbers.ReadTable(reader)), Slice.Read(reader),
            CurveLimits.Read(reader))
    {
    }

    public override WorkRole Role => WorkRole.OrderSearch;

    public BigInteger N => n.Value;

    public SharedOperand<RootTable>[] Blocks => blocks;

    public Slice Slice => slice;

    public int[] SignedPrimes => [.. blocks.SelectMany(block => block.Value.SignedPrimes)];

    public StepCosts Costs => StepCosts.For(N.GetBitLength(), limits);

    public override SliceResult Execute(IBlobCache cache, CancellationToken cancellation)
    {
        int[] wrong = WrongRoots(blocks[^1].Value);
        if (wrong.Length > 0)
        {
            return new SliceResult([], wrong);
        }

        List<Offer> offers = new DiscriminantListing(SignedPrimes, slice, Costs, cancellation).List();
        var roots = blocks.SelectMany(block => block.Value.SignedPrimes.Zip(block.Value.Roots)).ToDictionary();
        BigInteger[] traces = Cornacchia.Solve(N, offers.ConvertAll(offer => offer.Discriminant), prime => roots[prime], cancellation);
        return new SliceResult(
            [.. offers.Zip(traces).Where(pair => !pair.Second.IsZero).Select(pair => SolutionOf(pair.First, pair.Second))], []);
    }

    public bool IsCredible(SliceResult claimed) =>
        claimed.WrongRoots.Length == 0 && AreTrue(claimed.Solutions) && Array.TrueForAll(claimed.Solutions, IsFairlyPriced);

    public bool Agrees(SliceResult claimed, SliceResult repeated) => claimed.WrongRoots.SequenceEqual(repeated.WrongRoots)
        && (AreTrue(claimed.Solutions) || !AreTrue(repeated.Solutions))
        && Leeway * (claimed.Solutions.Length + 2) > repeated.Solutions.Length;

    public override void Write(WireWriter writer)
    {
        writer.WriteShared(n);
        writer.WriteList(blocks, writer.WriteShared);
        slice.Write(writer);
        limits.Write(writer);
    }

    public override void WriteResult(WireWriter writer, SliceResult result)
    {
        writer.WriteList(result.Solutions, solution => solution.Write(writer));
        writer.WriteList(result.WrongRoots, writer.WriteInt);
    }

    public override SliceResult ReadResult(WireReader reader) =>
        new(reader.ReadList(() => Solution.Read(reader)), reader.ReadList(reader.ReadInt));

    /// <summary>Whether they are of different fundamental discriminants made of the item's primes, and solve their equations.</summary>
    private bool AreTrue(Solution[] solutions)
    {
        HashSet<int> known = [.. SignedPrimes];
        return solutions.DistinctBy(solution => solution.Discriminant.Value).Count() == solutions.Length && solutions.All(IsTrue);

        bool IsTrue(Solution solution)
        {
            int[] primes = solution.Discriminant.SignedPrimes;
            bool isFundamental = primes.Intersect(known).Count() == primes.Length && primes.Count(int.IsEvenInteger) <= 1;
            BigInteger[] twists = isFundamental && solution.Traces is [var trace, ..] && trace.GetBitLength() <= N.GetBitLength()
                ? NormEquation.Traces(N, solution.Discriminant.Value, trace)
                : [];
            return twists.Length > 0 && solution.Traces.SequenceEqual(twists.AsSpan(..(twists.Length / 2)));
        }
    }

    /// <summary>A true solution with a vast class number, offered as a cheap one, would stall the proof at its curve.</summary>
    private bool IsFairlyPriced(Solution solution)
    {
        (Discriminant discriminant, StepCosts costs) = (solution.Discriminant, Costs);
        int classes = ClassNumbers.PerGenus(discriminant);
        double cost = costs.RootsCost(classes) + costs.TowerCost(discriminant.Value, classes, discriminant.Genera);
        return costs.PriceOf(classes, cost) <= Leeway * StepCosts.PriceAt(slice.PriceStep)
            && cost <= Leeway * (solution.CurveCost + 1.0)
            && solution.CurveCost <= Leeway * (cost + 1);
    }

    private Solution SolutionOf(Offer offer, BigInteger trace)
    {
        BigInteger[] twists = NormEquation.Traces(N, offer.Discriminant.Value, trace);
        return new Solution(offer.Discriminant, twists[..(twists.Length / 2)], (int)offer.CurveCost);
    }

    private int[] WrongRoots(RootTable band)
    {
        List<int> wrong = [];
        for (int i = slice.Index; i < band.Roots.Length; i += slice.Count)
        {
            if (Big.MulMod(band.Roots[i], band.Roots[i], N) != Big.Mod(band.SignedPrimes[i], N))
            {
                wrong.Add(band.SignedPrimes[i]);
            }
        }

        return [.. wrong];
    }
}
