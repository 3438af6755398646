using Downrun.NumberTheory.Jobs;

namespace Downrun.NumberTheory;

/// <summary>The choices that shape a factoring.</summary>
public sealed class FactorOptions : WorkOptions
{
    /// <summary>For the whole call, in whole seconds. By default the search for factors gets a minute, and proofs what they need.</summary>
    public TimeSpan? TimeLimit { get; init; }
}

/// <summary>A number as proved primes times a rest.</summary>
public sealed class Factoring
{
    internal Factoring(FactorPart[] parts)
    {
        IEnumerable<FactorPart> primes = parts.Where(part => part.State == PartState.Prime);
        Factors = [.. primes.SelectMany(part => Enumerable.Repeat(new PrimeCertificate(part.Certificate!), part.Exponent))];
        Remaining = FactorParts.Remaining(parts);
    }

    /// <summary>The verified certificate of each prime, smallest first, as often as it divides.</summary>
    public IReadOnlyList<PrimeCertificate> Factors { get; }

    /// <summary>What was not split or not proved in time; 1 if nothing is left.</summary>
    public BigInteger Remaining { get; }
}
