using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory;

/// <summary>The choices that shape a vetting.</summary>
public sealed class VetOptions : WorkOptions
{
    /// <summary>The least strength, up to 256. With 0 only the mathematics is checked.</summary>
    public int SecurityBits { get; init; } = Strength.DefaultBits;
}

/// <summary>How one group or curve fared.</summary>
public sealed class VetReport
{
    private readonly VetResult _result;

    internal VetReport(VetResult result) => _result = result;

    /// <summary>Whether every check passed. Warnings leave a set sound.</summary>
    public bool IsSound => _result.IsSound;

    /// <summary>The well-known group or curve that it is, if any.</summary>
    public string? Name => _result.StandardName;

    /// <summary>The names of the checks that failed, as the console prints them.</summary>
    public IReadOnlyList<string> Failed => _result.NamesOf(CheckResult.Failed);

    /// <summary>The names of the checks that warn.</summary>
    public IReadOnlyList<string> Warnings => _result.NamesOf(CheckResult.Warning);

    /// <summary>The verified certificates of its primes.</summary>
    public IReadOnlyList<PrimeCertificate> Certificates => [.. _result.Primes.Select(prime => new PrimeCertificate(prime.Certificate))];
}

/// <summary>Vets cryptographic parameters.</summary>
public static class Parameters
{
    /// <summary>Checks each group and curve of a file that <c>downrun vet</c> reads, and proves its primes.</summary>
    /// <exception cref="FormatException">The file, or a set in it, cannot be read. Nothing has been vetted.</exception>
    /// <exception cref="ArgumentException">The strength is out of range.</exception>
    public static Task<IReadOnlyList<VetReport>> VetAsync(
        Stream file, VetOptions? options = null, IProgress<WorkProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        int bits = options?.SecurityBits ?? Strength.DefaultBits;
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)bits, (uint)Strength.MostBits, nameof(options));
        List<VetJob> jobs = ParameterFile.Read(file).ConvertAll(
            entry => new VetJob(entry.Parameters ?? throw new FormatException(entry.Error), entry.Source) { SecurityBits = bits });
        return WorkOptions.RunAsync(options, progress, RunAsync, cancellationToken);

        async Task<IReadOnlyList<VetReport>> RunAsync(JobContext context)
        {
            List<VetReport> reports = [];
            foreach (VetJob job in jobs)
            {
                reports.Add(new VetReport((await job.RunAsync(context, cancellationToken).ConfigureAwait(false)).Result));
            }

            return reports;
        }
    }
}
