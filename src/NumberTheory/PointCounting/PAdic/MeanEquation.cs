namespace Downrun.NumberTheory.PointCounting.PAdic;

/// <summary>
/// For p = 2 and 3 a step of the arithmetic-geometric mean is an isogeny of degree p, with a far shorter equation than Φ_p:
/// Gauss's mean (Mestre 2000; Gaudry 2002) and the cubic one of the Borweins (Kohel 2003). The parameter is 1/j modulo p.
/// </summary>
internal static class MeanEquation
{
    public const int LargestPrime = 3;

    /// <summary>w² + y + 4xy, with w = x + 2y + 8xy.</summary>
    public static Tangent Binary(PAdicNumber x, PAdicNumber y, int slopeDigits)
    {
        PAdicNumber fourXY = 4 * (x * y), tail = y + fourXY, w = x + tail + tail, value = (w * w) + tail;
        (x, y, w) = (x.At(slopeDigits), y.At(slopeDigits), w.At(slopeDigits));
        PAdicNumber one = x.Ring.Constant(1, slopeDigits), byTail = (4 * w) + one;
        return new(value, w + w + (4 * y * byTail), ((4 * x) + one) * byTail);
    }

    /// <summary>y + 3y² + 9y³ − w³, with w = x·(1 + 6y).</summary>
    public static Tangent Ternary(PAdicNumber x, PAdicNumber y, int slopeDigits)
    {
        PAdicNumber one = x.Ring.Constant(1, x.Precision), threeY = 3 * y, factor = one + threeY + threeY;
        PAdicNumber w = x * factor, wSquared = w * w, nineYSquared = threeY * threeY;
        PAdicNumber value = (y * (one + threeY + nineYSquared)) - (w * wSquared);
        PAdicNumber byW = -3 * wSquared.At(slopeDigits);
        factor = factor.At(slopeDigits);
        return new(value, byW * factor, factor + (3 * nineYSquared.At(slopeDigits)) + (6 * x.At(slopeDigits) * byW));
    }

    /// <summary>
    /// 1 + 2p·x, with one digit more than x, which the ratio of two means in a row gives. Gauss's mean follows Frobenius and the cubic
    /// one its dual, so the norm is 1/u for p = 2 and u for p = 3.
    /// </summary>
    public static PAdicNumber Ratio(PAdicNumber x) => (x + x).ShiftUp(1) + x.Ring.Constant(1, x.Precision + 1);
}
