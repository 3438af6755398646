using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>The curves modulo a prime that have complex multiplication by a given discriminant.</summary>
internal static class CmConstruction
{
    // The last attempt takes a plain tower.
    private const int TowerAttempts = 3;

    // A tower divides by differences of its roots, which modulo a small prime often vanish. Such a prime has few classes.
    private const int LargestPrimeWithoutTowers = 1 << 12;
    private const int MostClassesWithoutTower = 1000;

    /// <summary>By a root of Hilbert's class polynomial; null if N shows itself composite.</summary>
    public static Twists? FromPolynomial(NormSolution solution, Discriminant discriminant, CancellationToken cancellation) =>
        RootFinder.FindRoot(HilbertPolynomial.Of(discriminant, cancellation), solution.N, seed: 0, cancellation) is BigInteger j
            ? Twists.Of(solution, j, cancellation)
            : null;

    /// <summary>By the prover's class towers where they apply; null if no root was found.</summary>
    public static async Task<Twists?> BuildAsync(NormSolution solution, JobContext context, CancellationToken cancellation)
    {
        bool isSupersingular = solution.U.IsZero;
        bool takesTowers = solution.N > LargestPrimeWithoutTowers && solution.D < -4 && !isSupersingular;
        var building = new CurveBuilding(context, new SavedChecks(context), seed: 0, cancellation);
        for (int attempt = 0; takesTowers && attempt < TowerAttempts; attempt++)
        {
            CmOrder order = solution.ToCmOrder(solution.Orders[0], s: solution.Orders[0], cancellation);
            BigInteger[] js = await building.FindJsAsync([order], attempt, context.Journal).ConfigureAwait(false);
            if (!js[0].IsZero && Twists.Of(solution, js[0], cancellation) is Twists twists)
            {
                return twists;
            }
        }

        Discriminant discriminant = Discriminant.OfField(-solution.D)!;
        return HilbertPolynomial.IsShort(discriminant, MostClassesWithoutTower)
            ? FromPolynomial(solution, discriminant, cancellation)
            : null;
    }
}
