using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Security;

/// <summary>The cluster's authority and its owner's token. They are kept in the store, so whoever has that has the cluster.</summary>
internal sealed class ClusterSecrets(PrivateAuthority authority, string ownerToken)
{
    /// <summary>An expiry would stop a cluster that nobody has to look after. <c>reset-secrets</c> is what ends an authority.</summary>
    private const int ValidYears = 100;

    public PrivateAuthority Authority => authority;

    public string OwnerToken => ownerToken;

    /// <summary>The first who asks makes them.</summary>
    public static async Task<ClusterSecrets> LoadAsync(JobDatabase database)
    {
        byte[]? row;
        while ((row = (await database.QueryAsync("SELECT content FROM downrun_secrets", read => read.Bytes(0))).FirstOrDefault()) is null)
        {
            await database.ExecuteAsync("INSERT INTO downrun_secrets VALUES (0, @p0) ON CONFLICT DO NOTHING", CreateRow());
        }

        try
        {
            var reader = new WireReader(row);
            var certificate = X509Certificate2.CreateFromPem(reader.ReadString(), reader.ReadString());
            return new ClusterSecrets(new PrivateAuthority(certificate), reader.ReadString());
        }
        catch (Exception failure) when (failure is InvalidDataException or CryptographicException or ArgumentException)
        {
            throw new JobException(
                JobProblem.Storage, $"The cluster's keys in {database.Name} are damaged. 'downrun-silo reset-secrets' makes new ones.");
        }
    }

    public static Task ForgetAsync(JobDatabase database) => database.ExecuteAsync("DELETE FROM downrun_secrets");

    /// <summary>The console's credentials that silos have left in the folder, one for each cluster.</summary>
    public static TlsCredentials[] FindCredentials(DataFolder folder) => Directory.Exists(folder.ClustersFolder)
        ? [.. Directory.GetDirectories(folder.ClustersFolder).Select(TryRead).OfType<TlsCredentials>()]
        : [];

    /// <summary>Leaves a console's credentials and the owner's token where this account's consoles find them.</summary>
    public void LeaveIn(DataFolder folder)
    {
        string own = Path.Combine(folder.ClustersFolder, authority.Certificate.Thumbprint.ToLowerInvariant());
        try
        {
            PrivateFiles.WriteText(folder.OwnerTokenFile, ownerToken + "\n");
            if (TryRead(own) is null)
            {
                Place(own);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new JobException(JobProblem.Storage, $"Cannot write to the data folder {folder.Path}: {failure.Message}");
        }
    }

    private static byte[] CreateRow() => WireWriter.Encode(writer =>
    {
        X509Certificate2 certificate = PrivateAuthority.Create(DateTimeOffset.UtcNow.AddYears(ValidYears)).Certificate;
        writer.WriteString(certificate.ExportCertificatePem());
        writer.WriteString(TlsCredentials.KeyText(certificate));
        writer.WriteString(TokenStore.NewToken());
    });

    /// <summary>A damaged folder must not keep a console from its other clusters.</summary>
    private static TlsCredentials? TryRead(string folder)
    {
        try
        {
            return TlsCredentials.ReadForClient(folder);
        }
        catch (JobException)
        {
            return null;
        }
    }

    /// <summary>Silos that share a data folder may start at once, so the folder appears whole, and the first one stays.</summary>
    private void Place(string folder)
    {
        string draft = $"{folder}.{Guid.NewGuid():N}";
        authority.IssueForConsole().Write(draft);
        PrivateFiles.WriteText(Path.Combine(draft, DataFolder.OwnerTokenName), ownerToken + "\n");
        try
        {
            Directory.Move(draft, folder);
        }
        catch (IOException) when (Directory.Exists(folder))
        {
            // A draft serves as well as a folder of the right name, should the one in its way be damaged.
            if (TryRead(folder) is not null)
            {
                Directory.Delete(draft, recursive: true);
            }
        }
    }
}
