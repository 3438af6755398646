using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>
/// How a <see cref="ClassTower"/> is computed. Each genus is cut along its lowest levels into blocks. A block yields one conjugate
/// of each number of the upper levels, knowing nothing of the others (<see cref="TowerBlocks"/>), and the conjugates of a number
/// are then joined into integers (<see cref="TowerJoin"/>).
/// </summary>
/// <param name="Precisions">Bits for each genus. All need the same absolute error, and most have far smaller values than the first.</param>
/// <param name="Depth">The levels that are left to the join.</param>
/// <param name="Parts">The blocks, in groups that are worth a work item and share their values of η. Precisions fall within each.</param>
internal sealed record TowerPlan(
    Discriminant Discriminant, ClassInvariant Invariant, int[] Degrees, int[] Precisions, int Depth, int[][] Parts)
{
    /// <summary>For the rounding check, and the errors of a value and of sums and products of values.</summary>
    public const int GuardBits = 56;

    public int PerGenus => Product(Degrees);

    public int BlocksPerGenus => Product(Degrees.AsSpan(0, Depth));

    public int BlockSize => Product(Degrees.AsSpan(Depth));

    /// <summary>
    /// The invariant must suit the discriminant. Each attempt after the first, which is 0, adds a quarter to the precision.
    /// </summary>
    public static TowerPlan Make(
        Discriminant discriminant, ClassInvariant invariant, ClassGroup group, int attempt, TowerLimits limits,
        CancellationToken cancellation)
    {
        int[] precisions = new int[discriminant.Genera];
        double guard = (Math.Log2(-discriminant.Value) / 2) + GuardBits;
        for (int genus = 0; genus < precisions.Length; genus++)
        {
            double bits = NumberBits(discriminant, invariant, group, genus, cancellation) + guard;
            precisions[genus] = (int)(bits * (1 + (attempt / 4.0)));
        }

        var plan = new TowerPlan(discriminant, invariant, group.Degrees, precisions, 0, []);
        int costliest = Array.IndexOf(precisions, precisions.Max());
        while (plan.Depth < plan.Degrees.Length - 1 && !Fits(costliest * plan.BlocksPerGenus))
        {
            plan = plan with { Depth = plan.Depth + 1 };
        }

        return plan with { Parts = plan.GroupBlocks(group, limits) };

        bool Fits(int block) => limits.Allow(plan.Seconds(block), plan.Bytes(block));
    }

    public static TowerPlan Read(WireReader reader) => new(
        Discriminant.Read(reader),
        ClassInvariant.Read(reader),
        reader.ReadList(reader.ReadInt),
        reader.ReadList(reader.ReadInt),
        reader.ReadInt(),
        reader.ReadList(() => reader.ReadList(reader.ReadInt)));

    /// <summary>What a block's sums and binomial coefficients add to the bits of the values that are multiplied.</summary>
    public static double CombinatorialBits(ReadOnlySpan<int> degrees)
    {
        double bits = 0, blockBits = 0;
        for (int level = degrees.Length - 1; level >= 0; level--)
        {
            bits += (degrees[level] - 1) * (blockBits + 1);
            blockBits += Math.Log2(degrees[level]);
        }

        return bits + blockBits;
    }

    /// <summary>
    /// How many values are multiplied in a term of one of the tower's numbers: one, and one for each sibling on each level.
    /// </summary>
    public static int Factors(ReadOnlySpan<int> degrees)
    {
        int factors = 1;
        foreach (int degree in degrees)
        {
            factors += degree - 1;
        }

        return factors;
    }

    public static int Product(ReadOnlySpan<int> degrees)
    {
        int product = 1;
        foreach (int degree in degrees)
        {
            product *= degree;
        }

        return product;
    }

    public void Write(WireWriter writer)
    {
        Discriminant.Write(writer);
        Invariant.Write(writer);
        writer.WriteList(Degrees, writer.WriteInt);
        writer.WriteList(Precisions, writer.WriteInt);
        writer.WriteInt(Depth);
        writer.WriteList(Parts, part => writer.WriteList(part, writer.WriteInt));
    }

    public int PrecisionOf(int block) => Precisions[block / BlocksPerGenus];

    /// <summary>Of a block's numbers.</summary>
    public double Bytes(int block) => BlockSize * Approximation.Bytes(PrecisionOf(block));

    /// <summary>What a block is expected to take. Cutting a genus parts most classes from their inverses, which have the same η.</summary>
    public double Seconds(int block) =>
        BlockSize * TowerCosts.ClassSeconds(Discriminant.Value, PrecisionOf(block), Degrees.AsSpan(Depth), sharesEta: BlocksPerGenus <= 2);

    /// <summary>A bound on the conjugates of the tower's numbers in one genus.</summary>
    private static double NumberBits(
        Discriminant discriminant, ClassInvariant invariant, ClassGroup group, int genus, CancellationToken cancellation)
    {
        int middle = invariant.MiddleCoefficient(discriminant.Value);
        double[] heights = new double[group.PerGenus];
        for (int i = 0; i < heights.Length; i++)
        {
            SafePoint.Reach(cancellation);
            heights[i] = SingularValues.Height(invariant, group[(genus * heights.Length) + i].InSystem(invariant.SystemLevel, middle));
        }

        Array.Sort(heights);
        return heights[^Factors(group.Degrees)..].Sum() + CombinatorialBits(group.Degrees);
    }

    private int[][] GroupBlocks(ClassGroup group, TowerLimits limits)
    {
        int[] blocks = [.. Enumerable.Range(0, Precisions.Length * BlocksPerGenus)];
        if (limits == TowerLimits.None)
        {
            return [ByFallingPrecision(blocks)];
        }

        int[] mirrors = Mirrors(group, blocks);
        bool[] isPlaced = new bool[blocks.Length];
        List<List<int>> parts = [];
        foreach (int block in ByFallingPrecision(blocks).Where(block => !isPlaced[block]))
        {
            int[] pair = mirrors[block] == block || isPlaced[mirrors[block]] ? [block] : [block, mirrors[block]];
            if (parts.Count == 0 || !limits.Allow(parts[^1].Concat(pair).Sum(Seconds), parts[^1].Concat(pair).Sum(Bytes)))
            {
                parts.Add([]);
            }

            parts[^1].AddRange(pair);
            isPlaced[pair[0]] = isPlaced[pair[^1]] = true;
        }

        return [.. parts.Select(part => ByFallingPrecision([.. part]))];
    }

    private int[] ByFallingPrecision(int[] blocks)
    {
        int[] sorted = [.. blocks];
        Array.Sort(Array.ConvertAll(blocks, block => -PrecisionOf(block)), sorted);
        return sorted;
    }

    /// <summary>
    /// A value at c needs η at c and at cn, for an ideal n of the invariant's level; the value at 1/cn needs their conjugates.
    /// </summary>
    private int[] Mirrors(ClassGroup group, int[] blocks)
    {
        int middle = Invariant.MiddleCoefficient(Discriminant.Value), size = BlockSize;
        var wanted = new Dictionary<long, int>();
        foreach (int block in blocks)
        {
            QuadraticForm moved = group[block * size].InSystem(Invariant.SystemLevel, middle).Divided(Invariant.Level);
            wanted[(moved with { B = -moved.B }).Reduced().Key] = block;
        }

        int[] mirrors = new int[blocks.Length];
        for (int index = 0; index < group.Count; index++)
        {
            if (wanted.TryGetValue(group[index].Key, out int block))
            {
                mirrors[block] = index / size;
            }
        }

        return mirrors;
    }
}
