namespace Downrun.NumberTheory.Certificates;

/// <summary>
/// What a verifier found out about the certificate of <paramref name="Number"/>, after reading the given number of steps.
/// </summary>
internal abstract record VerificationResult(BigInteger Number, int Steps)
{
    public bool IsValid => this is Valid;

    /// <summary>Each step is known to be needed, once, and to stand before those that it rests on.</summary>
    public bool InOrder { get; init; }

    /// <summary>The number is prime.</summary>
    public sealed record Valid(BigInteger Number, int Steps) : VerificationResult(Number, Steps);

    /// <summary>Every step holds, but the proof rests on <paramref name="Unproved"/>, which has no step.</summary>
    public sealed record Incomplete(BigInteger Number, int Steps, BigInteger Unproved) : VerificationResult(Number, Steps);

    /// <summary>The first step that fails, counted from 1; 0 where the fault is the number itself.</summary>
    public sealed record Invalid(BigInteger Number, int Steps, int Step, string Reason) : VerificationResult(Number, Steps);
}
