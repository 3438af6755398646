using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Input;

namespace Downrun.TestSupport;

/// <summary>Primes chosen for how long their proofs take. AVX-512 about doubles the speed, so it gets larger ones.</summary>
public static class SamplePrimes
{
    /// <summary>Ends before a silo is worth starting.</summary>
    public const string Quick = "10^99+289";

    /// <summary>Runs for many seconds on one thread.</summary>
    public static string Lasting { get; } = LaneRing.Kernel == LaneKernel.Avx512 ? "10^1199+3937" : "10^799+2409";

    /// <summary>Has its first steps in seconds and runs for minutes on one thread: for tests that need it unfinished.</summary>
    public static string Endless { get; } = LaneRing.Kernel == LaneKernel.Avx512 ? "10^1999+7321" : "10^1499+2001";

    /// <summary>Its Lucas–Lehmer test lasts long enough to move to a silo.</summary>
    public static string LastingMersenne { get; } = LaneRing.Kernel == LaneKernel.Avx512 ? "2^216091-1" : "2^132049-1";

    public static BigInteger EndlessValue { get; } = NumberExpression.Parse(Endless);

    public static int DigitsOf(string prime) => $"{NumberExpression.Parse(prime)}".Length;
}
