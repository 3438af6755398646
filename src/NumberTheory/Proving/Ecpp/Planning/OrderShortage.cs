using System.Globalization;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// Memory limits the towers and the square roots, and so the orders of a number. Later numbers of a proof can be replaced when they
/// run out; the first one cannot, so its chance is worked out before its search begins.
/// </summary>
internal static class OrderShortage
{
    /// <summary>A shorter number has ample orders in any memory that runs the program.</summary>
    private const int LeastBits = 50_000;

    private const long UsualBound = 1L << 32;
    private const double NegligibleChance = 1e-3, HopelessChance = 0.5;

    /// <summary>What the user should know while the search runs; null if nothing.</summary>
    /// <exception cref="InsufficientMemoryException">The search is more likely to run out than not.</exception>
    public static string? Warning(BigInteger n, Capacity capacity)
    {
        double chance = n.GetBitLength() < LeastBits ? 0 : ChanceWith(n, capacity, capacity.MemoryBytes);
        return chance < NegligibleChance ? null
            : chance < HopelessChance ? $"1 chance in {Math.Round(1 / chance)} of too few curves; {Remedy(n, capacity, 1)}"
            : throw Failure(n, capacity, hasRunOut: false);
    }

    public static InsufficientMemoryException Failure(BigInteger n, Capacity capacity, bool hasRunOut)
    {
        string state = hasRunOut ? "All curves have been tried that fit" : "This number has too few curves that fit";
        string remedy = Remedy(n, capacity, hasRunOut ? ChanceWith(n, capacity, capacity.MemoryBytes) : 1);
        return new InsufficientMemoryException($"{state} in {Gigabytes(capacity.MemoryBytes)} of memory; {remedy}.");
    }

    /// <param name="chanceSoFar">Of the failure that has already happened, or 1.</param>
    private static string Remedy(BigInteger n, Capacity capacity, double chanceSoFar)
    {
        for (long bytes = 2L << (int)long.Log2(capacity.MemoryBytes); bytes <= CurveLimits.None.Bytes; bytes *= 2)
        {
            if (ChanceWith(n, capacity, bytes) <= NegligibleChance * chanceSoFar)
            {
                return $"{Gigabytes(bytes)} in each process would do";
            }
        }

        return "no memory would do, so the number is beyond this program's ECPP";
    }

    private static double ChanceWith(BigInteger n, Capacity capacity, long memoryBytes)
    {
        var plan = new StepModel(n, capacity, CurveLimits.Of(CurveLimits.None.ClimbCost, memoryBytes), 0);
        long bound = Math.Min(PrimeProducts.CachedIntegers(memoryBytes), UsualBound);
        return Math.Exp(-plan.Supply.AllOrders / plan.ExpectedTests(bound));
    }

    private static string Gigabytes(long bytes) => string.Create(CultureInfo.InvariantCulture, $"{bytes / (double)(1 << 30):0.#} GB");
}
