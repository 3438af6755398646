using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;

namespace Downrun.NumberTheory.Proving;

/// <summary>
/// What the work on one number came to: an order, a step, or evidence against it. None of them means that it is too hard.
/// </summary>
internal sealed record Finding(CmOrder? Order = null, ProofStep? Step = null, Compositeness? Evidence = null)
{
    /// <summary>Why the number's line of the outline does not fit it.</summary>
    public string? Misfit { get; init; }

    /// <summary>The method allows no curve, and too little of N ∓ 1 is factored.</summary>
    public bool LacksFactors { get; init; }
}
