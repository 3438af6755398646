using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;

namespace Downrun.NumberTheory.Certificates;

/// <summary>The conditions of Goldwasser and Kilian's theorem, with Atkin's cofactor. None assumes that N is prime.</summary>
internal static class CurveConditions
{
    /// <summary>All but the order of the point. These are quick, and they bound S and Q, and so the time that the order takes.</summary>
    public static string? CheckAllButOrder(EllipticStep step) => CheckSizes(step.N, step.S, step.Q) ?? CheckCurve(Reduce(step));

    public static OrderClaim ClaimOf(EllipticStep step)
    {
        step = Reduce(step);
        return new OrderClaim(step.N, step.A, step.X, step.Y, step.S, step.Q);
    }

    public static string? Describe(OrderVerdict verdict) => verdict switch
    {
        OrderVerdict.Holds => null,
        OrderVerdict.CofactorMultipleNotFinite => "s*P is not a finite point modulo every factor of N",
        _ => "q*(s*P) is not the point at infinity",
    };

    /// <summary>The same step with its curve and point in [0, N).</summary>
    public static EllipticStep Reduce(EllipticStep step) =>
        step with { A = Big.Mod(step.A, step.N), B = Big.Mod(step.B, step.N), X = Big.Mod(step.X, step.N), Y = Big.Mod(step.Y, step.N) };

    /// <summary>x³ + ax + b modulo n.</summary>
    public static BigInteger RightSide(BigInteger a, BigInteger b, BigInteger x, BigInteger n) =>
        Big.Mod(Big.MulMod(Big.MulMod(x, x, n) + a, x, n) + b, n);

    /// <summary>4a³ modulo n, the first term of the discriminant.</summary>
    public static BigInteger FourACubed(BigInteger a, BigInteger n) => Big.MulMod(Big.MulMod(a, a, n), 4 * a, n);

    private static string? CheckSizes(BigInteger n, BigInteger s, BigInteger q)
    {
        if (n < 5 || n.IsEven || (n % 3).IsZero)
        {
            return "N is not a number above 1 that is prime to 6";
        }

        if (s < 1 || q < 3 || q.IsEven)
        {
            return "s is not positive, or q is not an odd number above 1";
        }

        BigInteger trace = n + 1 - Big.Multiply(s, q);
        if (Big.Multiply(trace, trace) >= 4 * n)
        {
            return "the order s*q is outside the Hasse interval";
        }

        return IsLargeEnough(n, q) ? null : "q is not above (N^(1/4) + 1)^2";
    }

    /// <summary>√q − 1 &gt; N^(1/4), with the roots squared away.</summary>
    public static bool IsLargeEnough(BigInteger n, BigInteger q)
    {
        BigInteger excess = Big.Multiply(q - 1, q - 1) - n;
        return excess.Sign > 0 && Big.Multiply(excess, excess) > Big.Multiply(16 * n, q);
    }

    private static string? CheckCurve(EllipticStep step)
    {
        BigInteger n = step.N;
        if (!Big.Gcd(FourACubed(step.A, n) + Big.MulMod(27 * step.B, step.B, n), n).IsOne)
        {
            return "4a^3 + 27b^2 is not prime to N";
        }

        return Big.MulMod(step.Y, step.Y, n) == RightSide(step.A, step.B, step.X, n) ? null : "the point is not on the curve";
    }
}
