using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Curves;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>4N = U² + |D|V², with U ≥ 0.</summary>
internal sealed record NormSolution(BigInteger N, long D, BigInteger U)
{
    public BigInteger V => Big.Sqrt(((4 * N) - (U * U)) / -D);

    /// <summary>Of the curves modulo N with complex multiplication by D, in rising order.</summary>
    public BigInteger[] Orders => [.. NormEquation.Traces(N, D, U).Select(trace => N + 1 - trace).Distinct().Order()];

    /// <summary>By Cornacchia's algorithm, for an odd probable prime; null if there is no solution.</summary>
    public static NormSolution? Find(BigInteger n, long discriminant, CancellationToken cancellation)
    {
        if (Big.Jacobi(discriminant, n) < 0 || SquareRoots.Compute([(Big.Mod(discriminant, n), n)], cancellation)[0] is not BigInteger root)
        {
            return null;
        }

        BigInteger u = NormEquation.Candidate(n, NormEquation.MatchParity(n, discriminant, root));
        return NormEquation.Traces(n, discriminant, u).Length > 0 ? new NormSolution(n, discriminant, u) : null;
    }

    /// <summary>One of the orders, s·q, as the prover's class towers take it.</summary>
    public CmOrder ToCmOrder(BigInteger order, BigInteger s, CancellationToken cancellation)
    {
        Discriminant discriminant = Discriminant.OfField(-D)!;
        BigInteger?[] roots = SquareRoots.Compute([.. discriminant.SignedPrimes.Select(prime => (Big.Mod(prime, N), N))], cancellation);
        return new CmOrder(N, discriminant, Array.ConvertAll(roots, root => root ?? 0), N + 1 - order, s);
    }
}
