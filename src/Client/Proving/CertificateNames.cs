using System.Collections.Concurrent;
using System.Text;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Proving;

/// <summary>Names one command's certificates, without endings: after a file that held only their number, or by their id.</summary>
internal sealed class CertificateNames
{
    /// <summary>File systems allow 255, and an id and an ending may follow.</summary>
    private const int MostBytes = 220;

    // Many file systems do not tell capitals from small letters.
    private readonly ConcurrentDictionary<string, string> _owners = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The first proof that asks for a name keeps it, and later ones have their id added.</summary>
    public string Of(ProofJob job) => StemOf(job.Input.File?.SoleName) is not string stem ? job.Id
        : _owners.GetOrAdd(stem, job.Id) == job.Id ? stem
        : $"{stem}-{job.Id}";

    /// <summary>The name may come from an archive or another user, so it can lead to no other folder, and hide no file.</summary>
    private static string? StemOf(string? fileName)
    {
        string safe = string.Concat((fileName ?? "").Select(character => IsSafe(character) ? character : '_'));
        string unpacked = safe.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? Path.GetFileNameWithoutExtension(safe) : safe;
        string stem = Path.GetFileNameWithoutExtension(unpacked).TrimStart('.', ' ');
        return stem.Length is > 0 and <= ProofLabel.LongestFileName && Encoding.UTF8.GetByteCount(stem) <= MostBytes ? stem : null;
    }

    private static bool IsSafe(char character) =>
        char.IsLetterOrDigit(character) || " ._-+^#!=,()[]%@~".Contains(character, StringComparison.Ordinal);
}
