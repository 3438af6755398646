using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting.Sea;

/// <summary>
/// What the factors of Φ_l(F, j) tell about the trace modulo an odd prime l (Schoof 1995).
/// For an ordinary curve with j other than 0 and 1728, over a field whose characteristic is much larger than l.
/// </summary>
internal static class ElkiesAtkin
{
    public static TraceResidue Residue(Curve curve, int l, IBlobCache cache, CancellationToken cancellation)
    {
        var modular = new ModularPolynomial(l, curve.Field, cache, cancellation);
        Polynomial equation = modular.At(curve.JInvariant);
        var ring = new QuotientRing(equation, cancellation);
        Coset frobenius = new Frobenius(ring).OfX();
        Polynomial roots = (frobenius - ring.X).CommonFactor();
        int q = (int)(curve.Field.Size % l);
        if (roots.Degree > 0)
        {
            return Eigenvalue(curve, modular, roots, cancellation) is int eigenvalue
                ? new TraceResidue(l, ResidueSource.Elkies, [(eigenvalue + TraceResidue.Divide(q, eigenvalue, l)) % l])
                : new TraceResidue(l, ResidueSource.Skipped, []);
        }

        // With a repeated root, the degrees of the factors say nothing about Frobenius.
        bool hasRepeatedRoot = equation.Gcd(equation.Derivative(), cancellation: cancellation).Degree > 0;
        int[] candidates = hasRepeatedRoot ? [] : AtkinCandidates(Order(frobenius, l), q, l);
        return new TraceResidue(l, candidates.Length > 0 ? ResidueSource.Atkin : ResidueSource.Skipped, candidates);
    }

    private static int? Eigenvalue(Curve curve, ModularPolynomial modular, Polynomial roots, CancellationToken cancellation)
    {
        Element? root = RootFinder.FindRoot(roots, new SeededRandom(0), cancellation);
        if (root is null || ElkiesIsogeny.Kernel(curve, modular, root) is not Polynomial kernel)
        {
            return null;
        }

        // The y-coordinate alone settles the eigenvalue with its sign, which saves computing x^q.
        var torsion = new GenericTorsion(curve, kernel, cancellation);
        return GenericTorsion.Logarithm(torsion.Point, torsion.A, null, torsion.Point.Y * torsion.FrobeniusOfY(), modular.Level);
    }

    // The common degree of the irreducible factors, a divisor of l + 1, by baby and giant steps of composition.
    private static int Order(Coset frobenius, int l)
    {
        int largestProperDivisor = (l + 1) / 2, stride = (int)Math.Ceiling(Math.Sqrt(largestProperDivisor));
        List<Coset> babies = [frobenius.Ring.X];
        Coset power = frobenius;
        for (var baby = new Composition(frobenius, stride); babies.Count < stride; power = baby.Apply(power))
        {
            if (power.IsEqualTo(babies[0]))
            {
                return babies.Count;
            }

            babies.Add(power);
        }

        var giant = new Composition(power, stride);
        for (int reached = stride; reached - stride < largestProperDivisor; reached += stride)
        {
            power = reached == stride ? power : giant.Apply(power);
            if (babies.FindLastIndex(power.IsEqualTo) is >= 0 and int index)
            {
                return reached - index;
            }
        }

        return l + 1;
    }

    // The order of Frobenius in PGL₂(F_l) is the rank of l in the Lucas sequence U(t, q). It divides l + 1 only
    // where t² − 4q is a non-square, but for the order 2 that t = 0 always has.
    private static int[] AtkinCandidates(int order, int q, int l) =>
        (l + 1) % order != 0 ? [] : [.. Enumerable.Range(0, l).Where(t => Rank(t, q, l) == order)];

    private static int Rank(int t, int q, int l)
    {
        int rank = 1;
        for ((int previous, int current) = (0, 1); current != 0; rank++)
        {
            (previous, current) = (current, ((t * current) + ((l - q) * previous)) % l);
        }

        return rank;
    }
}
