namespace Downrun.NumberTheory;

/// <summary>What a proof or a test found out.</summary>
public enum PrimalityVerdict
{
    /// <summary>The method ran and could not decide, which says nothing about the number.</summary>
    Undecided,

    /// <summary>Proved prime.</summary>
    Prime,

    /// <summary>It passed a test that some composites pass too.</summary>
    ProbablePrime,

    /// <summary>Proved composite.</summary>
    Composite,

    /// <summary>0 or 1.</summary>
    NotPrime,

    /// <summary>A safe prime was asked for, and (N − 1)/2 is not prime. That says nothing about N itself.</summary>
    NotSafe,
}

/// <summary>A verdict, and the evidence for it.</summary>
public sealed class PrimalityResult
{
    internal PrimalityResult(PrimalityVerdict verdict, string reason) => (Verdict, Reason) = (verdict, reason);

    /// <summary>What was found out.</summary>
    public PrimalityVerdict Verdict { get; }

    /// <summary>Why, in words for people. The wording may change between releases.</summary>
    public string Reason { get; }

    /// <summary>The verified certificate, when a proof found the number prime. Tests give none.</summary>
    public PrimeCertificate? Certificate { get; internal init; }

    /// <summary>A proper divisor of a composite, if one was found.</summary>
    public BigInteger? Factor { get; internal init; }

    /// <summary>The base or start value with which a composite failed the test that <see cref="Reason"/> names.</summary>
    public BigInteger? Witness { get; internal init; }
}
