using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Curves;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>From j to a curve of the wanted order and a point on it (Atkin and Morain 1993). The steps still need checking.</summary>
internal static class CmCurves
{
    private const int MostTries = 512;

    /// <summary>
    /// The steps of which one should hold: on the curve and on its twist. Checking the first tells the twist, and half the time is
    /// the step's own check too. None where j was not found (0) or N shows itself composite. Another attempt or seed takes other points.
    /// </summary>
    public static EllipticStep[] Candidates(CmOrder order, BigInteger j, int attempt, ulong seed, CancellationToken cancellation)
    {
        // Tiny x are often torsion points of a curve with tiny coefficients.
        int firstX = (1 + attempt + (int)(seed % 1_000_003)) * MostTries;
        EllipticStep?[] steps = [];
        if (order.Discriminant.Value >= -4)
        {
            steps = [WithExtraAutomorphisms(order, firstX, cancellation)];
        }
        else if (!j.IsZero && Big.Invert(1728 - j, order.N) is BigInteger inverse)
        {
            BigInteger k = Big.MulMod(j, inverse, order.N);
            steps = [WithPoint(order, 3 * k, 2 * k, firstX, 1), WithPoint(order, 3 * k, 2 * k, firstX, -1)];
        }

        return [.. steps.OfType<EllipticStep>()];
    }

    /// <summary>With c = x³ + ax + b, (cx, c²) lies on (ac², bc³): the curve itself if (c/N) = 1, else its twist.</summary>
    private static EllipticStep? WithPoint(CmOrder order, BigInteger a, BigInteger b, int firstX, int symbol)
    {
        BigInteger n = order.N;
        for (BigInteger x = firstX; x < firstX + MostTries; x++)
        {
            BigInteger c = Big.Mod((((x * x) + a) * x) + b, n);
            if (Big.Jacobi(c, n) == symbol)
            {
                BigInteger square = Big.MulMod(c, c, n);
                BigInteger scaledA = Big.MulMod(a, square, n);
                BigInteger scaledB = Big.MulMod(b, Big.MulMod(square, c, n), n);
                return new EllipticStep(n, order.S, order.Q, scaledA, scaledB, Big.Mod(c * x, n), square);
            }
        }

        return null;
    }

    /// <summary>
    /// By the Hasse invariant, the trace of y² = x³ + g is that of y² = x³ + 1 times g^((N−1)/6) modulo N, and the trace
    /// of y² = x³ − gx that of y² = x³ − x times g^((N−1)/4). Those two curves are the twists whose orders 12 and 8 divide.
    /// </summary>
    private static EllipticStep? WithExtraAutomorphisms(CmOrder order, int firstX, CancellationToken cancellation)
    {
        BigInteger n = order.N;
        (int twists, int torsion) = order.Discriminant.Value == -3 ? (6, 12) : (4, 8);
        BigInteger[] traces = NormEquation.Traces(n, order.Discriminant.Value, order.Trace);
        BigInteger baseTrace = Array.Find(traces, trace => (n + 1 - trace) % torsion == 0 && (twists == 6 || trace % 4 != 0));
        foreach (int prime in SmallPrimes.Between(2, 1 << 14))
        {
            // Powers of a character reach other twists at no cost.
            BigInteger character = LanePowers.Compute([new Power(prime, (n - 1) / twists, n)], cancellation)[0], trace = baseTrace, g = 1;
            for (int power = 0; power < twists; power++, g *= prime, trace = Big.MulMod(trace, character, n))
            {
                if (Big.Mod(trace - order.Trace, n).IsZero)
                {
                    return twists == 6 ? WithPoint(order, 0, g, firstX, 1) : WithPoint(order, -g, 0, firstX, 1);
                }
            }
        }

        return null;
    }
}
