using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Outlines;

/// <summary>Finds the order that a line of an outline stands for.</summary>
internal static class OutlineFollower
{
    /// <summary>The order, or why the line does not fit a prime n. Neither if a square root did not turn up.</summary>
    public static async Task<(CmOrder? Order, string? Misfit)> FindOrderAsync(
        BigInteger n, OutlineStep step, IWorkRunner runner, CancellationToken cancellation)
    {
        const string NoCurve = "no curve modulo N has the discriminant D";
        if (Discriminant.OfField(-step.Discriminant) is not Discriminant discriminant)
        {
            return (null, "D has a prime factor above 2^31");
        }

        int[] primes = discriminant.SignedPrimes;
        if (n.IsEven || !Array.TrueForAll(primes, prime => Discriminant.Character(prime, (int)Big.Mod(n, Math.Abs(prime))) == 1))
        {
            return (null, NoCurve);
        }

        BigInteger[] roots = await Task.WhenAll(primes.Select(RootAsync)).ConfigureAwait(false);
        if (!primes.Zip(roots).All(pair => Big.MulMod(pair.Second, pair.Second, n) == Big.Mod(pair.First, n)))
        {
            return (null, null);
        }

        BigInteger solution = Cornacchia.Solve(n, [discriminant], prime => roots[Array.IndexOf(primes, prime)], cancellation)[0];
        BigInteger[] traces = solution.IsZero ? [] : NormEquation.Traces(n, discriminant.Value, solution);
        BigInteger[] named = Array.FindAll(traces, trace => Big.Mod(trace, OutlineStep.Modulus) == step.TraceResidue);
        CmOrder? order = named.Where(trace => Big.Mod(n + 1 - trace, step.S).IsZero)
            .Select(trace => new CmOrder(n, discriminant, roots, trace, step.S))
            .FirstOrDefault();
        return traces.Length == 0 ? (null, NoCurve)
            : named.Length == 0 ? (null, "no curve of this D has the trace t")
            : order is null ? (null, "s does not divide the order N + 1 - t")
            : !CurveConditions.IsLargeEnough(n, order.Q) ? (null, "s leaves too small a prime")
            : (order, null);

        async Task<BigInteger> RootAsync(int prime) =>
            (await runner.RunAsync(new SquareRootWork(n, [prime]), WorkPriority.Urgent, cancellation)
                .ConfigureAwait(false)).FirstOrDefault();
    }
}
