using Downrun.NumberTheory.Proving;

namespace Downrun.NumberTheory;

/// <summary>The ways to prove a number prime.</summary>
public enum ProvingMethod
{
    /// <summary>A classical test where the number's form or the factors of N ± 1 allow one, and else ECPP.</summary>
    Auto = ProofMethod.Auto,

    /// <summary>Atkin and Morain's curves with complex multiplication.</summary>
    Ecpp = ProofMethod.Ecpp,

    /// <summary>Random curves, whose points are counted. It is far slower than ECPP.</summary>
    GoldwasserKilian = ProofMethod.GoldwasserKilian,

    /// <summary>No curve for the number itself. It is undecided where too little of N ± 1 can be factored.</summary>
    Classical = ProofMethod.Classical,
}

/// <summary>The choices that shape a proof.</summary>
public sealed class ProofOptions : WorkOptions
{
    /// <summary>How to prove.</summary>
    public ProvingMethod Method { get; init; }

    /// <summary>The proof uses only steps that this format can carry.</summary>
    public CertificateFileFormat Format { get; init; }

    /// <summary>The proof is short, and uses only steps that Coq can check. <see cref="Format"/> must be left as it is.</summary>
    public bool ForCoq { get; init; }

    /// <summary>Proves (N − 1)/2 prime as well, and N from it.</summary>
    public bool Safe { get; init; }

    /// <summary>Another seed draws other curves and points.</summary>
    public ulong? Seed { get; init; }

    /// <summary>Divisors of N − 1 or N + 1, prime or not.</summary>
    public IReadOnlyList<BigInteger> KnownFactors { get; init; } = [];

    /// <summary>A partial or finished certificate of the same number, whose valid steps are kept.</summary>
    public PrimeCertificate? StartFrom { get; init; }
}
