using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Primality;

/// <summary>The chance that one curve finds a prime factor of a given size, by Dickman's function. It is a heuristic.</summary>
internal static class CurveOdds
{
    /// <summary>The order of a Suyama curve is as often smooth as a random number this many times smaller (Montgomery 1992).</summary>
    private const double TorsionGain = 23.4;

    private const int IntegrationSteps = 64;

    /// <summary>For a prime near 10^digits.</summary>
    public static double Chance(StageBounds bounds, double digits)
    {
        // Sizes are logarithms to the base of the first bound. The one large prime has the size v with the density 1/v.
        double unit = Math.Log(bounds.First);
        double order = ((digits * Math.Log(10)) - Math.Log(TorsionGain)) / unit;
        double width = Math.Max(Math.Min(Math.Log(bounds.Second) / unit, order) - 1, 0) / IntegrationSteps;
        double chance = Dickman.Rho(order);
        for (int step = 0; step < IntegrationSteps; step++)
        {
            double prime = 1 + ((step + 0.5) * width);
            chance += Dickman.Rho(order - prime) * width / prime;
        }

        return Math.Min(chance, 1);
    }
}
