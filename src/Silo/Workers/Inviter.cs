using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Downrun.Grains;
using Downrun.Hosting.Security;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Tokens;
using Downrun.Hosting.Workers;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Startup;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Downrun.Silo.Workers;

/// <summary>What <c>--invite</c> asks for.</summary>
/// <param name="Host">By which the workers reach this machine.</param>
internal sealed record InviteSettings(string File, string Host, Role Role);

/// <summary>
/// Writes the invitation. Its certificate and token are kept in the data folder, so that a copy of it outlasts a restart of the silo.
/// </summary>
internal sealed partial class Inviter(SiloSettings settings, JobDatabase database, ILogger<Inviter> logger) : IHostedService
{
    /// <summary>Null until the silo has read its store.</summary>
    public X509Certificate2? Certificate { get; private set; }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        InviteSettings invite = settings.Invite!;
        PrivateAuthority authority = (await ClusterSecrets.LoadAsync(database)).Authority;
        string cluster = authority.Certificate.Thumbprint.ToLowerInvariant();
        string folder = Path.Combine(settings.Data.ClustersFolder, cluster, "invitation");
        try
        {
            Certificate = settings.HttpTls?.Certificate ?? KeepCertificate(authority, folder);
            string url = new UriBuilder(Uri.UriSchemeHttps, invite.Host, settings.HttpPort).Uri.AbsoluteUri;
            string fingerprint = Certificate.GetCertHashString(HashAlgorithmName.SHA256).ToLowerInvariant();
            string token = await KeepTokenAsync(invite.Role, Path.Combine(folder, $"{EnumNames.Of(invite.Role)}.token"));
            new Invitation(url, fingerprint, token, settings.HttpTls is null ? cluster : null).Write(invite.File);
            LogInvited(invite.File, url, EnumNames.Of(invite.Role));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new JobException(JobProblem.Storage, $"Cannot write the invitation {invite.File}: {failure.Message}");
        }

        if (settings.HttpAddresses.All(IPAddress.IsLoopback))
        {
            LogOnlyLoopback();
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private static X509Certificate2 KeepCertificate(PrivateAuthority authority, string folder)
    {
        try
        {
            return TlsCredentials.ReadForSilo(folder).Certificate;
        }
        catch (JobException)
        {
            TlsCredentials issued = authority.IssueForSilo();
            issued.Write(folder);
            return issued.Certificate;
        }
    }

    /// <summary>One that was revoked is replaced.</summary>
    private async Task<string> KeepTokenAsync(Role role, string file)
    {
        var tokens = new TokenStore(database);
        string kept = File.Exists(file) ? (await File.ReadAllTextAsync(file)).Trim() : "";
        if (Array.Exists(await tokens.ListAsync(), stored => stored.Role == role && stored.Hash == TokenStore.HashOf(kept)))
        {
            return kept;
        }

        string token = await tokens.CreateAsync($"invite-{RandomNumberGenerator.GetHexString(8, lowercase: true)}", role);
        PrivateFiles.WriteText(file, token + "\n");
        return token;
    }

    [LoggerMessage(LogLevel.Information, "{File} invites to {Url} with the role {Role}.")]
    private partial void LogInvited(string file, string url, string role);

    [LoggerMessage(LogLevel.Information, "Only this machine can follow the invitation, since --http-address is loopback.")]
    private partial void LogOnlyLoopback();
}
