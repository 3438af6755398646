using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory;

/// <summary>How far a computation has come.</summary>
public sealed class WorkProgress
{
    private readonly JobProgress _job;

    internal WorkProgress(JobProgress job, PrimeCertificate? certificate = null) => (_job, Certificate) = (job, certificate);

    /// <summary>A proof's finished steps so far, which <see cref="ProofOptions.StartFrom"/> takes. Null for other work.</summary>
    public PrimeCertificate? Certificate { get; }

    /// <summary>What it is doing, in a few words for people. The wording may change between releases.</summary>
    public string Stage => _job.Stage;

    /// <summary>The share of the expected work that is done, from 0 to 1. It is an estimate, and may fall.</summary>
    public double Fraction => _job.Fraction;

    /// <summary>Steps of a proof, or residues of a count.</summary>
    public int Steps => _job.Steps;

    /// <summary>Digits of the number that a proof has still to prove; 0 where that does not apply.</summary>
    public int RemainingDigits => _job.RemainingDigits;
}
