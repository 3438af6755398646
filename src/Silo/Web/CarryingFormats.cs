using Downrun.Grains;
using Downrun.NumberTheory.Certificates;
using Microsoft.Extensions.Caching.Memory;

namespace Downrun.Silo.Web;

/// <summary>Which formats can carry a stored proof. Finding them reads all of it, so they are remembered.</summary>
internal sealed class CarryingFormats : IDisposable
{
    private const int RememberedJobs = 10_000;

    private readonly MemoryCache _formats = new(new MemoryCacheOptions { SizeLimit = RememberedJobs });

    /// <param name="name">Of the certificate within its job.</param>
    public async Task<FileFormat[]> FindAsync(JobStatus job, string? name, Certificate proof) =>
        [.. FileFormat.All.Except((await FindRefusalsAsync(job, name, proof)).Keys)];

    /// <summary>The formats that cannot, each with its reason.</summary>
    public async Task<IReadOnlyDictionary<FileFormat, string>> FindRefusalsAsync(JobStatus job, string? name, Certificate proof)
    {
        (string, DateTime, string?) key = (job.Id, job.Created, name);
        try
        {
            return await _formats.GetOrCreate(key, entry =>
            {
                entry.Size = 1;
                return OwnThread.Run(() => Find(proof));
            })!;
        }
        catch (JobException)
        {
            _formats.Remove(key);
            throw;
        }
    }

    public void Dispose() => _formats.Dispose();

    private static Dictionary<FileFormat, string> Find(Certificate proof)
    {
        HashSet<FileFormat> certain = [.. FileFormat.All];
        foreach (ProofStep step in proof.Steps)
        {
            certain.RemoveWhere(format => !format.CanCarry(step));
        }

        return FileFormat.All.Except(certain)
            .Select(format => (Format: format, Refusal: RefusalOf(proof, format)))
            .Where(tried => tried.Refusal is not null)
            .ToDictionary(tried => tried.Format, tried => tried.Refusal!);
    }

    /// <summary>A format may take the whole though it refuses a step beside curve steps, as PARI's takes N − 1 steps alone.</summary>
    private static string? RefusalOf(Certificate proof, FileFormat format)
    {
        try
        {
            CertificateWriter.Write(proof, format.Code, Stream.Null);
            return null;
        }
        catch (UnsupportedStepException refusal)
        {
            return refusal.Message;
        }
    }
}
