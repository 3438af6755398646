using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Hosting.Security;
using Downrun.Hosting.Storage;
using Downrun.Silo.Tokens;
using Downrun.Silo.Web;
using Downrun.Silo.Workers;

namespace Downrun.Silo.Startup;

/// <summary>Reads <see cref="SiloSettings"/> from arguments and variables.</summary>
internal static class SiloCommandLine
{
    private const int MostThreads = 4096;
    private const int MostJobs = 10_000;
    private const int HighestRate = 1_000_000;
    private const int ShortestToken = 16;

    private static readonly SiloOption Cluster = new(
        "--cluster", "CONNECTION", "Join the cluster on this PostgreSQL database: a connection string or a postgres:// URL.");

    private static readonly SiloOption Data = new("--data", "DIR", "The folder for caches, and without --cluster for the proofs too.");

    private static readonly SiloOption Address = new(
        "--address", "HOST", "The name or address to listen on and to give to the other silos; by default 127.0.0.1.");

    private static readonly SiloOption SiloPort = new(
        "--silo-port", "N", $"The port for other silos; by default {SiloSettings.DefaultSiloPort}.");

    private static readonly SiloOption GatewayPort = new(
        "--gateway-port", "N", $"The port for consoles with --gateway; by default {SiloSettings.DefaultGatewayPort}.");

    private static readonly SiloOption HttpPort = new(
        "--http-port", "N", $"The port of the API, the status page, metrics and probes; by default {SiloSettings.DefaultHttpPort}.");

    private static readonly SiloOption HttpAddress = new("--http-address", "IP,...", "Where that port listens; by default 127.0.0.1.");
    private static readonly SiloOption HttpTls =
        new("--http-tls", "DIR", "Serve that port under TLS, with the folder's tls.crt and tls.key.");
    private static readonly SiloOption HttpPrefix =
        new("--http-prefix", "PATH", "Serve it under this path too, for a proxy that passes it on.");
    private static readonly SiloOption StatusToken = new("--status-token", "TOKEN", "A viewer's token that needs no database.");
    private static readonly SiloOption Tls =
        new("--tls", "DIR", "Use this silo folder of create-tls, in place of the cluster's own authority.");
    private static readonly SiloOption Insecure = new("--insecure", null, "Turn TLS off. Whoever reaches the ports then has the cluster.");
    private static readonly SiloOption HttpInsecure =
        new("--http-insecure", null, "Serve HTTP in the clear beyond loopback, as to a proxy.");
    private static readonly SiloOption LogFormat = new("--log-format", "text|json", "How to log on standard error; by default text.");
    private static readonly SiloOption Threads = new("--threads", "N", "How many cores to compute on; by default all.");

    private static readonly SiloOption MaxJobs = new(
        "--max-jobs", "N", $"How many jobs the cluster runs at once; by default {GrainSettings.DefaultMaxJobs}.");

    private static readonly SiloOption MaxJobsPerToken = new(
        "--max-jobs-per-token", "N", $"How many of them one token may start; by default {GrainSettings.DefaultMaxJobsPerToken}.");

    private static readonly SiloOption RequestRate = new(
        "--request-rate", "N", $"How many HTTP requests a second this silo takes from one token; by default {RequestLimits.DefaultRate}.");

    private static SiloOption[] All =>
    [
        Cluster, Data, Address, SiloPort, GatewayPort, HttpPort, HttpAddress, HttpTls, HttpPrefix, Threads, MaxJobs, MaxJobsPerToken,
        RequestRate, Tls, Insecure, HttpInsecure, StatusToken, LogFormat, .. InviteOptions.All,
    ];

    public static ParseResult Parse(string[] arguments, Func<SiloSettings, Task> run)
    {
        var root = new RootCommand("Runs proofs for downrun consoles, alone or as a member of a cluster.") { CreateTlsCommand.Create() };
        Array.ForEach(TokenCommands.Create(), root.Add);
        foreach (SiloOption option in All)
        {
            root.Add(option.Option);
        }

        root.SetAction((parsed, _) => run(Read(parsed)));
        ParseResult result = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        return result.Errors.Count == 0
            ? result
            : throw new JobException(JobProblem.Refused, $"{Describe(result)} See 'downrun-silo --help'.");
    }

    /// <summary>Repeats only what looks like an option, since a stray argument may be part of a password.</summary>
    private static string Describe(ParseResult result) => result.UnmatchedTokens switch
    {
        [['-', ..] option, ..] => $"There is no option {option.Split('=', ':')[0]}.",
        [_, ..] => "An argument stands without its option. Quote a connection string, and put --cluster before it.",
        _ => result.Errors[0].Message,
    };

    private static SiloSettings Read(ParseResult parsed)
    {
        var settings = new SiloSettings
        {
            Cluster = Cluster.Text(parsed) is { } connection ? new PostgresDatabase(connection) : null,
            Data = new DataFolder(Data.Text(parsed)),
            Address = ReadAddress(parsed),
            SiloPort = SiloPort.Number(parsed, 1, IPEndPoint.MaxPort) ?? SiloSettings.DefaultSiloPort,
            GatewayPort = GatewayPort.Number(parsed, 1, IPEndPoint.MaxPort) ?? SiloSettings.DefaultGatewayPort,
            HttpPort = HttpPort.Number(parsed, 1, IPEndPoint.MaxPort) ?? SiloSettings.DefaultHttpPort,
            HttpAddresses = ReadHttpAddresses(parsed) ?? [IPAddress.Loopback],
            HttpTls = HttpTls.Text(parsed) is { } certificates ? new HttpCertificate(certificates) : null,
            HttpPrefix = ReadPrefix(parsed),
            RequestRate = RequestRate.Number(parsed, 1, HighestRate) ?? RequestLimits.DefaultRate,
            StatusToken = ReadToken(parsed),
            IsInsecure = Insecure.IsOn(parsed),
            Tls = Tls.Text(parsed) is { } folder ? TlsCredentials.ReadForSilo(folder) : null,
            LogsJson = ReadLogsJson(parsed),
            Threads = Threads.Number(parsed, 1, MostThreads) ?? Environment.ProcessorCount,
            MaxJobs = MaxJobs.Number(parsed, 1, MostJobs) ?? GrainSettings.DefaultMaxJobs,
            MaxJobsPerToken = MaxJobsPerToken.Number(parsed, 1, MostJobs) ?? GrainSettings.DefaultMaxJobsPerToken,
        };
        settings = settings with { Invite = InviteOptions.Read(parsed, settings) };
        bool mayBeClear = HttpInsecure.IsOn(parsed) || settings.IsInsecure;
        if (!settings.ServesTls && !mayBeClear && !settings.HttpAddresses.All(IPAddress.IsLoopback))
        {
            throw HttpAddress.Refuse("is not loopback, so tokens would travel in the clear. Give --invite, --http-tls, or --http-insecure");
        }

        if (settings.HttpPort == settings.SiloPort || settings.HttpPort == settings.GatewayPort)
        {
            throw HttpPort.Refuse("must differ from the silo and gateway ports");
        }

        return settings.SiloPort != settings.GatewayPort ? settings : throw GatewayPort.Refuse("must differ from the silo port");
    }

    private static bool ReadLogsJson(ParseResult parsed) => LogFormat.Text(parsed) switch
    {
        null or "text" => false,
        "json" => true,
        _ => throw LogFormat.Refuse("takes text or json"),
    };

    private static string ReadPrefix(ParseResult parsed) => (HttpPrefix.Text(parsed) ?? "").TrimEnd('/') switch
    {
        "" => "",
        ['/', not '/', ..] path when path.All(letter => char.IsAsciiLetterOrDigit(letter) || "/-_.".Contains(letter)) => path,
        _ => throw HttpPrefix.Refuse("takes a path such as /downrun"),
    };

    private static string? ReadToken(ParseResult parsed) => StatusToken.Text(parsed)?.Trim() switch
    {
        { Length: < ShortestToken } => throw StatusToken.Refuse($"must have at least {ShortestToken} characters"),
        var token => token,
    };

    private static IPAddress[]? ReadHttpAddresses(ParseResult parsed) => HttpAddress.Text(parsed)?
        .Split(',', StringSplitOptions.TrimEntries)
        .Select(ParseHttpAddress)
        .Distinct()
        .ToArray();

    private static IPAddress ParseHttpAddress(string text) =>
        IPAddress.TryParse(text, out IPAddress? address) ? address : throw HttpAddress.Refuse("takes IP addresses, separated by commas");

    private static IPAddress ReadAddress(ParseResult parsed)
    {
        string host = Address.Text(parsed) ?? "127.0.0.1";
        IPAddress address = IPAddress.TryParse(host, out IPAddress? literal) ? literal : Resolve(host);
        return address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)
            ? throw Address.Refuse("must be one address of this machine, since silos and consoles connect to it")
            : address;
    }

    /// <summary>Many systems also give their own name a loopback address, which no other silo could use.</summary>
    private static IPAddress Resolve(string host)
    {
        try
        {
            return Dns.GetHostAddresses(host)
                .OrderBy(address => (IPAddress.IsLoopback(address), address.AddressFamily != AddressFamily.InterNetwork))
                .First();
        }
        catch (Exception failure) when (failure is SocketException or ArgumentException or InvalidOperationException)
        {
            throw Address.Refuse("takes an IP address, such as 10.0.0.7, or a name that has one");
        }
    }
}
