using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>A kind of ring for a batch, and what one squaring of the whole batch costs in it.</summary>
internal readonly record struct RingChoice(RingKind Kind, double Seconds)
{
    public bool SharesLanes => Kind is RingKind.Schoolbook or RingKind.FourierLanes;
}

/// <summary>Chooses among the rings of one maker, by <see cref="KernelCosts"/>.</summary>
internal sealed class RingChooser(RingMaker maker)
{
    /// <summary>Below this the shortest transforms are half empty.</summary>
    public const int FewestFourierBits = 900;

    /// <summary>What compiling one of the transforming kernels takes, once in a process.</summary>
    private const double CompileSeconds = 0.06;

    /// <summary>The library's own power cannot be cancelled, so it gets only what ends this soon.</summary>
    private const double UninterruptedSeconds = 0.25;

    /// <summary>Only squarings are timed, and a ring spends more between them than the library, which so wins a near tie.</summary>
    private const double LibraryAdvantage = 0.8;

    // In scalar products for each modulus: the conversions and R² mod N, and for a transform the inverse modulo R.
    private const int SetUpProducts = 5;
    private const int InverseProducts = 9;

    /// <summary>What each kind would have saved so far. It is compiled once that repays it, so short runs never wait for it.</summary>
    private static readonly double[] Forgone = new double[(int)RingKind.SpecialForm + 1];

    public static void NoteCompiled(RingKind kind) => Forgone[(int)kind] = CompileSeconds;

    /// <inheritdoc cref="RingMaker.Create(ReadOnlySpan{BigInteger}, int, double?)"/>
    public RingChoice Choose(ReadOnlySpan<BigInteger> moduli, int weightLimit, double? products = null) =>
        Cheapest(Choices(moduli, weightLimit), moduli, products ?? LaneRing.LargestBits(moduli));

    /// <summary>The same for plain powers, which the library can also compute by itself.</summary>
    public RingChoice ChooseForPowers(ReadOnlySpan<BigInteger> moduli, int weightLimit, int exponentBits)
    {
        List<RingChoice> choices = Choices(moduli, weightLimit);
        double library = KernelCosts.Current.Seconds(RingKind.LibraryPower, LaneRing.LargestBits(moduli));
        if (library * exponentBits < UninterruptedSeconds)
        {
            choices.Add(new RingChoice(RingKind.LibraryPower, LibraryAdvantage * library * moduli.Length));
        }

        return Cheapest(choices, moduli, exponentBits);
    }

    /// <summary>What one squaring costs in a long run modulo this number.</summary>
    public double SecondsPerSquaring(BigInteger modulus) => Choices([modulus], weightLimit: 2).Min(choice => choice.Seconds);

    /// <summary>
    /// The kind that is fastest for the given number of products modulo one odd number of this size and of no special form.
    /// </summary>
    public RingChoice Choose(int bits, int weightLimit, double products) =>
        Cheapest(GeneralChoices(bits, 1, weightLimit), bits, 1, products);

    /// <summary>
    /// What the given number of squarings of a whole batch cost, with setting up its ring, for odd moduli of no special form.
    /// </summary>
    public double Seconds(int bits, int count, double products) =>
        GeneralChoices(bits, count, weightLimit: 2).Min(choice => TotalSeconds(choice, bits, count, products));

    /// <summary>What one squaring of a whole batch costs in a long run, for odd moduli of no special form.</summary>
    public double SecondsPerSquaring(int bits, int count) => GeneralChoices(bits, count, weightLimit: 2).Min(choice => choice.Seconds);

    /// <summary>What a sum of the given number of products costs in a long run, with making a factor of it.</summary>
    public double SecondsPerSum(int bits, double terms) =>
        SumChoices(bits + LaneRing.Headroom(LaneRing.DefaultWeightLimit), terms).Min(choice => choice.Seconds);

    public RingChoice ChooseForSums(BigInteger modulus, int weightLimit, double meanTerms, double sums) =>
        Cheapest(SumChoices((int)modulus.GetBitLength() + LaneRing.Headroom(weightLimit), meanTerms), [modulus], sums);

    private static RingChoice Cheapest(List<RingChoice> choices, ReadOnlySpan<BigInteger> moduli, double products) =>
        Cheapest(choices, LaneRing.LargestBits(moduli), moduli.Length, products);

    private static RingChoice Cheapest(List<RingChoice> choices, int bits, int count, double products)
    {
        RingChoice best = default, ready = default;
        double bestTotal = double.PositiveInfinity, readyTotal = bestTotal;
        foreach (RingChoice choice in choices)
        {
            double total = TotalSeconds(choice, bits, count, products);
            if (total < bestTotal)
            {
                (best, bestTotal) = (choice, total);
            }

            if (total < readyTotal && IsCompiled(choice.Kind))
            {
                (ready, readyTotal) = (choice, total);
            }
        }

        Forgone[(int)best.Kind] += readyTotal - bestTotal;
        return IsCompiled(best.Kind) ? best : ready;
    }

    private static double TotalSeconds(RingChoice choice, int bits, int count, double products) =>
        (products * choice.Seconds) + (SetUp(choice.Kind, bits) * count * KernelCosts.Current.Seconds(RingKind.Scalar, bits));

    private static bool IsCompiled(RingKind kind) => kind < RingKind.FourierLanes || Forgone[(int)kind] >= CompileSeconds;

    // Without GMP the inverse takes quadratic time.
    private static double SetUp(RingKind kind, int bits) => kind switch
    {
        RingKind.Scalar or RingKind.LibraryPower => 0,
        RingKind.FourierLanes or RingKind.FourierSpread => SetUpProducts + (Gmp.IsAvailable ? InverseProducts : Math.Sqrt(bits)),
        _ => SetUpProducts,
    };

    private List<RingChoice> Choices(ReadOnlySpan<BigInteger> moduli, int weightLimit)
    {
        // Modulo a special form shifts replace the division, which is two thirds of the work.
        const double FoldingShare = 1.0 / 3;
        int bits = LaneRing.LargestBits(moduli);
        double share = moduli is [BigInteger folded] && SpecialFormModulus.Folds(folded) ? FoldingShare : 1;
        var scalar = new RingChoice(RingKind.Scalar, KernelCosts.Current.Seconds(RingKind.Scalar, bits) * moduli.Length * share);
        foreach (BigInteger modulus in moduli)
        {
            if (modulus.IsEven || modulus.IsOne)
            {
                return [scalar];
            }
        }

        List<RingChoice> choices = VectorChoices(bits + LaneRing.Headroom(weightLimit), moduli.Length);
        if (choices.Count > 0 && share < 1 && maker.SpecialPlanFor(moduli[0]) is FourierPlan plan)
        {
            choices.Add(new RingChoice(RingKind.SpecialForm, KernelCosts.Current.Seconds(RingKind.SpecialForm, bits, plan)));
        }

        choices.Add(scalar);
        return choices;
    }

    private List<RingChoice> GeneralChoices(int bits, int count, int weightLimit) =>
    [
        .. VectorChoices(bits + LaneRing.Headroom(weightLimit), count),
        new(RingKind.Scalar, KernelCosts.Current.Seconds(RingKind.Scalar, bits) * count),
    ];

    private List<RingChoice> VectorChoices(int bits, int count)
    {
        KernelCosts costs = KernelCosts.Current;
        List<RingChoice> choices = [];
        if (LaneRing.Kernel == LaneKernel.Scalar)
        {
            return choices;
        }

        if (SchoolbookLimits.DigitsFor(bits) <= SchoolbookLimits.MostDigits)
        {
            choices.Add(new RingChoice(RingKind.Schoolbook, costs.Seconds(RingKind.Schoolbook, bits)));
        }

        if (bits >= FewestFourierBits && count > 1 && maker.ShapeFor(bits, 1) is FourierShape abreast)
        {
            choices.Add(new RingChoice(RingKind.FourierLanes, costs.Seconds(RingKind.FourierLanes, bits, abreast.Plan)));
        }

        if (bits >= FewestFourierBits && maker.ShapeFor(bits, LaneRing.Width) is FourierShape spread)
        {
            choices.Add(new RingChoice(RingKind.FourierSpread, count * costs.Seconds(RingKind.FourierSpread, bits, spread.Plan)));
        }

        return choices;
    }

    private List<RingChoice> SumChoices(int bits, double terms)
    {
        // A scalar product is a third of the work with its division. A transformed one is four loads and four multiplications
        // for each row of two transforms, and its share of the loop; the loads seldom hit the first-level cache.
        const double ScalarProductShare = 1.0 / 3, InstructionsPerRow = 2 * 12;
        KernelCosts costs = KernelCosts.Current;
        double scalar = costs.Seconds(RingKind.Scalar, bits) * (1 + ((terms - 1) * ScalarProductShare));
        List<RingChoice> choices = [new RingChoice(RingKind.Scalar, scalar)];
        if (LaneRing.Kernel != LaneKernel.Scalar && bits >= FewestFourierBits
            && maker.ShapeFor(bits, LaneRing.Width)?.Plan is FourierPlan plan)
        {
            double share = InstructionsPerRow * plan.Rows / KernelCosts.Instructions(RingKind.FourierSpread, bits, plan);
            choices.Add(new RingChoice(RingKind.FourierSpread, costs.Seconds(RingKind.FourierSpread, bits, plan) * (1 + (terms * share))));
        }

        return choices;
    }
}
