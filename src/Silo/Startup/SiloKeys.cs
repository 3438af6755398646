using Downrun.Hosting.Security;
using Downrun.Hosting.Storage;
using Microsoft.Extensions.Hosting;

namespace Downrun.Silo.Startup;

/// <summary>Takes the cluster's secrets from the store, when that answers and before the silo opens its ports to others.</summary>
internal sealed class SiloKeys(SiloSettings settings, JobDatabase database) : IHostedService
{
    private TlsCredentials? _credentials;

    public TlsCredentials Credentials => _credentials ?? throw new InvalidOperationException("The silo has not read its store yet.");

    /// <summary>Null until the silo has started.</summary>
    public string? OwnerToken { get; private set; }

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        ClusterSecrets secrets = await ClusterSecrets.LoadAsync(database);
        secrets.LeaveIn(settings.Data);
        _credentials = settings.Tls ?? secrets.Authority.IssueForSilo();
        OwnerToken = secrets.OwnerToken;
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
