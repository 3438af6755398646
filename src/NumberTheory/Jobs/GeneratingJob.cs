using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Vetting;

namespace Downrun.NumberTheory.Jobs;

/// <summary>A job that makes public parameters by a rule, with the proofs of their primes.</summary>
internal abstract class GeneratingJob<TResult> : Job<TResult>
{
    public abstract string PemOf(TResult result);

    /// <summary>What it would write for a set that a file holds; null if its rule cannot have given that set.</summary>
    public abstract string? PemIfOwn(ParameterSet set);

    public abstract IEnumerable<ProofFile> FilesOf(TResult result);

    /// <summary>What has been proved, in one line.</summary>
    public abstract string Summarize(TResult result);

    /// <summary>Reasons not to use the result, though it is what was asked for.</summary>
    public abstract IEnumerable<string> CautionsOf(TResult result);

    protected static CertificateFormat CheckFormat(CertificateFormat? format) =>
        format is CertificateFormat code && !Enum.IsDefined(code)
            ? throw new InputException("there is no such format")
            : format ?? CertificateFormat.Json;
}
