using System.Net;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Hosting.Security;
using Downrun.Hosting.Storage;
using Downrun.Silo.Web;
using Downrun.Silo.Workers;

namespace Downrun.Silo.Startup;

/// <summary>What <c>downrun-silo</c> was told, checked.</summary>
internal sealed record SiloSettings
{
    public const int DefaultSiloPort = 11111;
    public const int DefaultGatewayPort = 30000;
    public const int DefaultHttpPort = 8080;

    /// <summary>The cluster's database; null for a silo that runs alone on its data folder.</summary>
    public PostgresDatabase? Cluster { get; init; }

    /// <summary>Holds the caches, and without a cluster the jobs too.</summary>
    public required DataFolder Data { get; init; }

    /// <summary>Where the silo listens, and what it tells the others.</summary>
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    public int SiloPort { get; init; } = DefaultSiloPort;

    public int GatewayPort { get; init; } = DefaultGatewayPort;

    public int HttpPort { get; init; } = DefaultHttpPort;

    public IReadOnlyList<IPAddress> HttpAddresses { get; init; } = [IPAddress.Loopback];

    /// <summary>A viewer's token that needs no database.</summary>
    public string? StatusToken { get; init; }

    /// <summary>Null to serve HTTP in the clear, or with the invitation's certificate.</summary>
    public HttpCertificate? HttpTls { get; init; }

    /// <summary>Null for a silo that writes no invitation. With one, HTTP is served under TLS.</summary>
    public InviteSettings? Invite { get; init; }

    public bool ServesTls => HttpTls is not null || Invite is not null;

    /// <summary>A path such as <c>/downrun</c> under which everything is served as well; empty for none.</summary>
    public string HttpPrefix { get; init; } = "";

    /// <summary>Requests a second, for each token.</summary>
    public int RequestRate { get; init; } = RequestLimits.DefaultRate;

    /// <summary>Credentials in place of those from the cluster's own authority.</summary>
    public TlsCredentials? Tls { get; init; }

    /// <summary>Silos and consoles connect in the clear, unless there is <see cref="Tls"/>.</summary>
    public bool IsInsecure { get; init; }

    public bool LogsJson { get; init; }

    public int Threads { get; init; } = Environment.ProcessorCount;

    public int MaxJobs { get; init; } = GrainSettings.DefaultMaxJobs;

    public int MaxJobsPerToken { get; init; } = GrainSettings.DefaultMaxJobsPerToken;
}
