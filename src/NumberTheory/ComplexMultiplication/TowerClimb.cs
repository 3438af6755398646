using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>Takes a <see cref="ClassTower"/> modulo N, one level per root that it is given.</summary>
internal sealed class TowerClimb
{
    private readonly ClassInvariant _invariant;
    private readonly int[] _degrees;

    /// <param name="tower">Reduced modulo N.</param>
    public TowerClimb(ClassTower tower, BigInteger n)
    {
        (_invariant, _degrees, N) = (tower.Invariant, tower.Degrees, n);
        Enter(tower.Integers[0], tower.Integers[1..]);
    }

    public BigInteger N { get; }

    /// <summary>How many roots it has been given.</summary>
    public int Level { get; private set; }

    /// <summary>The monic polynomial of which a root is wanted, lowest coefficient first; null at the end.</summary>
    public BigInteger[]? Polynomial { get; private set; }

    /// <summary>The coefficients of the levels above, each as a run of residues for the levels that have no root yet.</summary>
    public BigInteger[] Above { get; private set; } = [];

    /// <summary>A root of Hilbert's class polynomial, once the climb has reached the top.</summary>
    public BigInteger? J { get; private set; }

    /// <summary>
    /// A run of residues is a number g(θ)/f′(θ), by the coefficients of g. This gives one residue for each run; none for a repeated root θ.
    /// </summary>
    public static BigInteger[] Fold(
        BigInteger[] runs, BigInteger[] polynomial, BigInteger root, BigInteger n, CancellationToken cancellation)
    {
        BigInteger slope = 0;
        for (int power = polynomial.Length - 1; power > 0; power--)
        {
            slope = Big.MulMod(slope, root, n) + (power * polynomial[power]);
        }

        if (runs.Length == 0 || Big.Invert(slope, n) is not BigInteger inverseSlope)
        {
            return [];
        }

        var weights = new BigInteger[polynomial.Length - 1];
        for (int power = 0; power < weights.Length; power++)
        {
            weights[power] = power == 0 ? inverseSlope : Big.MulMod(weights[power - 1], root, n);
        }

        return [.. runs.Chunk(weights.Length).Select(run =>
        {
            SafePoint.Reach(cancellation);
            return Big.Mod(run.Zip(weights, Big.Multiply).Aggregate(BigInteger.Add), n);
        })];
    }

    /// <summary>Goes up one level. No root, or a repeated one, ends the climb without a <see cref="J"/>.</summary>
    /// <param name="folded">The <see cref="Fold"/> of all <see cref="Above"/>; null to compute it here.</param>
    public void Accept(BigInteger? root, BigInteger[]? folded, CancellationToken cancellation)
    {
        BigInteger[] polynomial = Polynomial ?? throw new InvalidOperationException("The climb has ended.");
        Polynomial = null;
        if (root is BigInteger value
            && (folded ??= Fold(Above, polynomial, value, N, cancellation)).Length * _degrees[Level] == Above.Length)
        {
            Level++;
            Enter(value, folded);
        }
    }

    /// <summary>The generator of a level is the sum of the roots of the next.</summary>
    private void Enter(BigInteger generator, BigInteger[] residues)
    {
        if (Level == _degrees.Length)
        {
            J = _invariant.ToJ(generator, N);
            return;
        }

        int given = _degrees[Level] - 1;
        (Polynomial, Above) = ([.. residues[..given], Big.Mod(-generator, N), 1], residues[given..]);
    }
}
