using Downrun.Grains;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Searching;
using Microsoft.Extensions.Caching.Memory;

namespace Downrun.Silo.Web;

/// <summary>Which formats can carry a stored proof. Finding them reads all of it, so they are remembered.</summary>
internal sealed class CarryingFormats : IDisposable
{
    private const int RememberedJobs = 10_000;

    private readonly MemoryCache _formats = new(new MemoryCacheOptions { SizeLimit = RememberedJobs });

    /// <param name="name">Of the certificate within its job.</param>
    public async Task<FileFormat[]> FindAsync(JobStatus job, string? name, Certificate proof)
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

    private static FileFormat[] Find(Certificate proof)
    {
        HashSet<FileFormat> certain = [.. FileFormat.All];
        foreach (ProofStep step in proof.Steps)
        {
            certain.RemoveWhere(format => !format.CanCarry(step));
        }

        return [.. FileFormat.All.Where(format => certain.Contains(format) || CanWrite(proof, format))];
    }

    /// <summary>A format may take the whole though it refuses a step beside curve steps, as PARI's takes N − 1 steps alone.</summary>
    private static bool CanWrite(Certificate proof, FileFormat format)
    {
        try
        {
            CertificateWriter.Write(proof, format.Code, Stream.Null);
            return true;
        }
        catch (UnsupportedStepException)
        {
            return false;
        }
    }
}
