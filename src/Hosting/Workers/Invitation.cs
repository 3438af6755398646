using System.Text.Json;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Workers;

/// <summary>The file that <c>downrun-silo --invite</c> writes, and that <c>--server</c> takes in place of a URL.</summary>
/// <param name="Fingerprint">The SHA-256 of the one certificate that the silo may show, in hex.</param>
/// <param name="Token">A worker's.</param>
/// <param name="Cluster">The thumbprint of the cluster's authority, if that has signed the certificate.</param>
internal sealed record Invitation(string Url, string Fingerprint, string Token, string? Cluster = null)
{
    private const int MostBytes = 4096;

    /// <summary>A script may start a silo and a console at once, and the file may still be that of the last silo.</summary>
    private static readonly Retries WhileInviting =
        new(failure => failure is JobException { Problem: JobProblem.Unreachable }, TimeSpan.FromSeconds(45));

    private static readonly JsonSerializerOptions Json =
        new(ApiJson.Options) { WriteIndented = true, RespectRequiredConstructorParameters = true };

    /// <summary>Whether a value of <c>--server</c> means a file, which need not be there yet.</summary>
    public static bool IsNamedBy(string server) => !server.Contains("://", StringComparison.Ordinal)
        && (Path.Exists(server) || Path.IsPathRooted(server) || server.EndsWith(".json", StringComparison.OrdinalIgnoreCase));

    /// <param name="token">Null to use the owner's, if the folder has it.</param>
    public static Task<JobClient> ConnectAsync(string file, string? token, DataFolder data, CancellationToken cancellation) =>
        WhileInviting.RunAsync(async () => await Read(file).ForConsole(token, data).ConnectAsync(cancellation), cancellation);

    public static Invitation Read(string file)
    {
        try
        {
            using FileStream stream = File.OpenRead(file);
            byte[] bytes = new byte[MostBytes];
            int length = stream.ReadAtLeast(bytes, MostBytes, throwOnEndOfStream: false);
            Invitation? read = length > 0
                ? JsonSerializer.Deserialize<Invitation>(bytes.AsSpan(0, length), Json)
                : throw new FileNotFoundException();
            return read?.Url.StartsWith("https://", StringComparison.Ordinal) == true && (read.Cluster ?? "").All(char.IsAsciiHexDigit)
                ? read
                : throw new JsonException();
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new JobException(JobProblem.Unreachable, $"There is no invitation in {file}; 'downrun-silo --invite' writes it.");
        }
        catch (IOException failure)
        {
            // A shared file system may fail a read while the file is replaced.
            throw new JobException(JobProblem.Unreachable, $"Cannot read {file}: {failure.Message}");
        }
        catch (UnauthorizedAccessException failure)
        {
            throw JobException.Refused($"Cannot read {file}: {failure.Message}");
        }
        catch (JsonException)
        {
            throw JobException.Refused($"{file} is not an invitation that 'downrun-silo --invite' wrote.");
        }
    }

    public void Write(string file) => PrivateFiles.WriteText(Path.GetFullPath(file), JsonSerializer.Serialize(this, Json) + "\n");

    public ServerConnection ForWorker() => new(Url) { Token = Token, Fingerprint = Fingerprint };

    /// <summary>Anyone can write an invitation, so the owner's token goes only to a silo that its cluster's authority has signed.</summary>
    public ServerConnection ForConsole(string? token, DataFolder data)
    {
        if (token is not null)
        {
            return new ServerConnection(Url) { Token = token, Fingerprint = Fingerprint };
        }

        string folder = Path.Combine(data.ClustersFolder, Cluster ?? "");
        string tokenFile = Path.Combine(folder, DataFolder.OwnerTokenName);
        return Cluster is not null && File.Exists(tokenFile)
            ? new ServerConnection(Url) { Token = File.ReadAllText(tokenFile).Trim(), Fingerprint = Fingerprint, Tls = folder }
            : throw new JobException(
                JobProblem.NotAllowed,
                "An invitation's own token serves only 'downrun work'. Set DOWNRUN_TOKEN, or name the silo's data folder with --data.");
    }
}
