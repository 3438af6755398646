using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>The one place that makes rings. A subclass says how wide a digit may be.</summary>
internal abstract class RingMaker
{
    /// <summary>A factor of R in a modulus is rare, and one in common with this many lengths is by design.</summary>
    private const int MostShapesTried = 4;

    /// <summary>Which of this maker's rings is fastest, and what it costs.</summary>
    public RingChooser Chooser => field ??= new RingChooser(this);

    /// <summary>For 1 to <see cref="LaneRing.Width"/> positive moduli.</summary>
    /// <param name="products">About how many the ring will compute; by default those of one exponentiation.</param>
    public LaneRing Create(ReadOnlySpan<BigInteger> moduli, int weightLimit, double? products = null) =>
        Create(Chooser.Choose(moduli, weightLimit, products).Kind, moduli, weightLimit);

    /// <summary>A ring of this kind, or an exact one of another if the moduli do not allow it.</summary>
    public LaneRing Create(RingKind kind, ReadOnlySpan<BigInteger> moduli, int weightLimit)
    {
        if (kind is RingKind.FourierSpread or RingKind.SpecialForm && moduli.Length > 1)
        {
            return new RingSequence(moduli, Array.ConvertAll(moduli.ToArray(), modulus => Create(kind, [modulus], weightLimit)));
        }

        RingChooser.NoteCompiled(kind);
        int bits = LaneRing.LargestBits(moduli) + LaneRing.Headroom(weightLimit);
        LaneRing? ring = kind switch
        {
            RingKind.Schoolbook => VectorRings.Schoolbook(LaneRing.Kernel, moduli, weightLimit),
            RingKind.FourierLanes => TryFourier(moduli, bits, spread: 1),
            RingKind.FourierSpread => TryFourier(moduli, bits, LaneRing.Width),
            RingKind.SpecialForm => TrySpecialForm(moduli[0]),
            _ => null,
        };
        return ring ?? new ScalarRing(moduli);
    }

    /// <summary>A ring of one odd modulus that is also an <see cref="IProductSums"/>, for about the given number of sums.</summary>
    /// <param name="mostTerms">In any one sum, where a doubled product counts twice.</param>
    public LaneRing CreateForSums(BigInteger modulus, double meanTerms, int mostTerms, double sums)
    {
        int weightLimit = (int)Math.Ceiling(Math.Sqrt(mostTerms));
        return Create(Chooser.ChooseForSums(modulus, weightLimit, meanTerms, sums).Kind, [modulus], weightLimit);
    }

    /// <summary>Null if no length holds the given number of bits.</summary>
    public abstract FourierShape? ShapeFor(int bits, int spread);

    /// <summary>Null if the kernel for special forms may not, or cannot, serve this modulus.</summary>
    public abstract FourierPlan? SpecialPlanFor(BigInteger modulus);

    protected abstract LaneRing? TrySpecialForm(BigInteger modulus);

    private LaneRing? TryFourier(ReadOnlySpan<BigInteger> moduli, int bits, int spread)
    {
        for (int tried = 0; tried < MostShapesTried && ShapeFor(bits, spread) is FourierShape shape; tried++, bits = shape.Bits + 1)
        {
            if (VectorRings.TryFourier(LaneRing.Kernel, shape, moduli) is LaneRing ring)
            {
                return ring;
            }
        }

        return null;
    }
}
