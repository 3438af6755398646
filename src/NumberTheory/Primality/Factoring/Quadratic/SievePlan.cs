namespace Downrun.NumberTheory.Primality;

/// <summary>
/// The sizes of a quadratic sieve for a number of the given length. They do not depend on the machine, so saved relations serve on any.
/// Each was found by timing, and its optimum is flat.
/// </summary>
internal readonly record struct SievePlan(int Bits)
{
    /// <summary>Below this there are too few polynomials, and curves are as quick.</summary>
    public const int FewestBits = 72;

    /// <summary>85 digits. Beyond that the matrix, which is solved in one piece, would take more than ten seconds and 100 MB.</summary>
    public const int MostBits = 283;

    private const int MostPrimes = 28_000;

    public bool IsFeasible => Bits is >= FewestBits and <= MostBits;

    /// <summary>In the factor base.</summary>
    public int Primes => (int)Math.Min(double.Exp2(3.2 + (Bits / 22.0)), MostPrimes);

    /// <summary>Of the interval on which each polynomial is sieved.</summary>
    public int Length => 1 << (11 + (Bits / 40));

    /// <summary>How far a sum may fall short, for the primes and powers that are not sieved, and for values below the largest.</summary>
    public double SlackBits => Bits / 14.0;

    /// <summary>About how many families of polynomials it takes. Longer numbers have larger ones.</summary>
    public int Families => Math.Min(Primes / 20, 200);

    /// <summary>A rough processor time.</summary>
    public double Seconds => 1e-3 + double.Exp2((Bits - 195) / 10.5);
}
