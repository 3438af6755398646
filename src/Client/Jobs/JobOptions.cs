using System.CommandLine;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Hosting.Workers;

namespace Downrun.Client.Jobs;

/// <summary>The options that say where jobs run and are kept.</summary>
internal static class JobOptions
{
    private static readonly Option<string> Cluster = new("--cluster")
    {
        HelpName = "CONNECTION",
        Description = "Use a cluster: its PostgreSQL connection string or URL (DOWNRUN_CLUSTER).",
    };

    private static readonly Option<string> Gateway = new("--gateway")
    {
        HelpName = "HOST:PORT,...",
        Description = "Use a cluster, through these silos (DOWNRUN_GATEWAY).",
    };

    private static readonly Option<string> Server = new("--server")
    {
        HelpName = "URL|FILE",
        Description = "Use a cluster, through its HTTP port or its invitation (DOWNRUN_SERVER), with DOWNRUN_TOKEN.",
    };

    private static readonly Option<string> Tls = new("--tls")
    {
        HelpName = "DIR",
        Description = "The client's folder, for silos with --tls; --server needs only its ca.crt (DOWNRUN_TLS).",
    };

    private static readonly Option<bool> Insecure =
        new("--insecure") { Description = "Reach silos that have no TLS, or let --server send the token in the clear." };

    private static readonly Choice<JobPriority> Priority = new(
        "--priority", "Its place in a cluster's queue, and its share.", ("low", JobPriority.Low), ("normal", JobPriority.Normal),
        ("high", JobPriority.High));

    public static Option<bool> Detach { get; } = new("--detach") { Description = "Submit to the cluster, print the id, and return." };

    private static string? Token => Environment.GetEnvironmentVariable("DOWNRUN_TOKEN")?.Trim() is { Length: > 0 } given ? given : null;

    /// <summary>For a command that starts jobs.</summary>
    public static void AddForSubmitting(Command command)
    {
        AddTo(command);
        command.Add(Detach);
        command.Add(Priority);
    }

    /// <summary>A worker reaches only an HTTP port.</summary>
    public static void AddForWorking(Command command) => Array.ForEach<Option>([Server, Tls, Insecure], command.Add);

    /// <summary>An invitation is read anew at each call. It may come later, so any name without a colon is one.</summary>
    public static Func<ServerConnection> LocateForWorking(ParseResult parsed)
    {
        string server = parsed.ValueOrVariable(Server, "DOWNRUN_SERVER")
            ?? throw UserError.BadInput("work needs --server, with a silo's URL or its invitation");
        return Invitation.IsNamedBy(server) || !server.Contains(':', StringComparison.Ordinal) ? () => Invitation.Read(server).ForWorker()
            : Token is null ? throw UserError.BadInput("work needs a worker's token in DOWNRUN_TOKEN, or an invitation in place of the URL")
            : () => At(server, parsed);
    }

    public static JobPriority? ReadPriority(ParseResult parsed) => Priority.Read(parsed);

    /// <summary>Whether the command line itself names a cluster, and not only a variable.</summary>
    public static bool NamesCluster(this ParseResult parsed) =>
        (parsed.GetValue(Server) ?? parsed.GetValue(Gateway) ?? parsed.GetValue(Cluster)) is not null;

    public static void AddTo(Command command)
    {
        command.Add(SharedOptions.Data);
        command.Add(Cluster);
        command.Add(Gateway);
        command.Add(Server);
        command.Add(Tls);
        command.Add(Insecure);
    }

    public static bool UsesCluster(this ParseResult parsed) => (Url(parsed) ?? Gateways(parsed) ?? Database(parsed)) is not null;

    /// <summary>A connection string may hold a password, so it is left out.</summary>
    public static string DescribeCluster(this ParseResult parsed) => (Url(parsed) ?? Gateways(parsed)) is string place
        ? $"the cluster at {place}"
        : $"the cluster of {(parsed.GetValue(Cluster) is null ? "DOWNRUN_CLUSTER" : Cluster.Name)}";

    public static Task<JobClient> ConnectAsync(ParseResult parsed, CancellationToken cancellation)
    {
        if (Url(parsed) is not { } url)
        {
            var connection = new ClusterConnection
            {
                Database = Database(parsed),
                Gateways = Gateways(parsed),
                Data = parsed.DataFolder(),
                Tls = parsed.ValueOrVariable(Tls, "DOWNRUN_TLS"),
                IsInsecure = parsed.GetValue(Insecure),
            };
            return connection.ConnectAsync(cancellation);
        }

        return Invitation.IsNamedBy(url)
            ? Invitation.ConnectAsync(url, Token, parsed.DataFolder(), cancellation)
            : At(url, parsed).ConnectAsync(cancellation);
    }

    /// <summary>
    /// Another command on the same jobs, to be shown to the user. A connection string may hold a password, so it is left out.
    /// </summary>
    public static string Suggest(this ParseResult parsed, string command) => $"'{parsed.InPlace(command)}'";

    /// <summary>The same without quotes.</summary>
    public static string InPlace(this ParseResult parsed, string command)
    {
        string data = parsed.GetValue(SharedOptions.Data) is string folder ? $" --data {Quote(folder)}" : "";
        string place =
            parsed.GetValue(Server) is string url ? $" --server {Quote(url)}{(Invitation.IsNamedBy(url) ? data : "")}"
            : parsed.GetValue(Gateway) is string gateways ? $" --gateway {gateways}{data}"
            : parsed.GetValue(Cluster) is not null ? " --cluster ..."
            : data;
        string tls = parsed.GetValue(Tls) is string certificates ? $" --tls {Quote(certificates)}" : "";
        return $"downrun {command}{place}{tls}{(parsed.GetValue(Insecure) ? " --insecure" : "")}";
    }

    /// <summary>The command that goes on with a job, and writes its result as this one would have.</summary>
    public static string SuggestResume(this ParseResult parsed, string id)
    {
        string output = parsed.GetValue(SharedOptions.Output) is string path ? $" -o {Quote(path)}" : "";
        string format = parsed.GetValue(SharedOptions.Format) is string name ? $" --format {name}" : "";
        return parsed.Suggest($"resume {id}{output}{format}");
    }

    private static ServerConnection At(string url, ParseResult parsed) =>
        new(url) { Token = Token, Tls = parsed.ValueOrVariable(Tls, "DOWNRUN_TLS"), IsInsecure = parsed.GetValue(Insecure) };

    private static string Quote(string path) => path.Contains(' ', StringComparison.Ordinal) ? $"\"{path}\"" : path;

    // Any place on the command line outweighs a server in the environment.
    private static string? Url(ParseResult parsed)
    {
        bool namesCluster = (parsed.GetValue(Gateway) ?? parsed.GetValue(Cluster)) is not null;
        if (parsed.GetValue(Server) is string url)
        {
            return namesCluster ? throw UserError.BadInput("--server stands in place of --gateway and --cluster; give only one") : url;
        }

        return namesCluster || parsed.GetValue(SharedOptions.Data) is not null ? null : parsed.ValueOrVariable(Server, "DOWNRUN_SERVER");
    }

    // A data folder has the credentials for a gateway, so it does not outweigh one in the environment as a cluster's database does.
    private static string? Gateways(ParseResult parsed) =>
        parsed.GetValue(Cluster) is null ? parsed.ValueOrVariable(Gateway, "DOWNRUN_GATEWAY") : parsed.GetValue(Gateway);

    // A folder on the command line outweighs a cluster in the environment.
    private static string? Database(ParseResult parsed) =>
        parsed.GetValue(SharedOptions.Data) is null
            ? parsed.GetValue(Cluster) ?? parsed.ValueOrVariable(Cluster, "DOWNRUN_CLUSTER")
            : parsed.GetValue(Cluster);
}
