using System.Diagnostics;
using System.Net;
using Downrun.Hosting.Access;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Tokens;

namespace Downrun.Silo.Tests.Support;

/// <summary>The real <c>downrun-silo</c> with one thread, on loopback ports of its own. Disposing kills it.</summary>
internal sealed class SiloProcess : IDisposable
{
    private readonly TemporaryFolder _data = new();

    public SiloProcess(params string[] arguments)
        : this(new Dictionary<string, string>(), arguments)
    {
    }

    public SiloProcess(IReadOnlyDictionary<string, string> variables, params string[] arguments)
        : this(Program, variables, arguments)
    {
    }

    /// <param name="program">The path of a version of the silo.</param>
    /// <param name="variables">Set last.</param>
    /// <param name="arguments">
    /// Added to the ports, threads and data folder, which come as variables so that arguments can override them.
    /// </param>
    public SiloProcess(string program, IReadOnlyDictionary<string, string> variables, params string[] arguments)
    {
        ProcessStartInfo start = StartInfo(arguments);
        start.FileName = program;
        start.Environment["DOWNRUN_DATA"] = _data.Path;
        start.Environment["DOWNRUN_SILO_PORT"] = $"{SiloPort}";
        start.Environment["DOWNRUN_GATEWAY_PORT"] = $"{GatewayPort}";
        start.Environment["DOWNRUN_HTTP_PORT"] = $"{HttpPort}";
        start.Environment["DOWNRUN_THREADS"] = "1";
        foreach ((string name, string value) in variables)
        {
            start.Environment[name] = value;
        }

        Process = new RunningProcess(start);
    }

    public static string Program { get; } = Repository.Program("Silo", "downrun-silo");

    public int SiloPort { get; } = Ports.Next();

    public int GatewayPort { get; } = Ports.Next();

    public int HttpPort { get; } = Ports.Next();

    /// <summary>As a status names it.</summary>
    public string Address => $"127.0.0.1:{SiloPort}";

    public string Gateway => $"127.0.0.1:{GatewayPort}";

    public RunningProcess Process { get; }

    public string DataPath => _data.Path;

    /// <summary>Of a silo that runs alone.</summary>
    public SqliteDatabase Database => new DataFolder(DataPath).Database;

    /// <summary>Null until the silo has read its store.</summary>
    public string OwnerToken => _data.Combine("owner.token") is var file && File.Exists(file) ? File.ReadAllText(file).Trim() : null;

    /// <summary>What a console of the silo's own account is given, since the silo does not use the default data folder.</summary>
    public string[] AtGateway => ["--gateway", Gateway, "--data", DataPath];

    public ClusterConnection Connection => new() { Gateways = Gateway, Data = new DataFolder(DataPath) };

    /// <summary>The program, with none of the caller's own settings.</summary>
    public static ProcessStartInfo StartInfo(params string[] arguments)
    {
        var start = new ProcessStartInfo(Program, arguments);
        static bool IsSetting(string variable) =>
            variable.StartsWith("DOWNRUN_", StringComparison.Ordinal) || variable.StartsWith("OTEL_", StringComparison.Ordinal);
        foreach (string name in start.Environment.Keys.Where(name => name is not "DOWNRUN_GMP" && IsSetting(name)).ToList())
        {
            start.Environment.Remove(name);
        }

        return start;
    }

    /// <summary>Runs a command such as <c>create-token</c> on the silo's data folder.</summary>
    public ToolResult RunCommand(params string[] arguments) => Tool.Run(StartInfo([.. arguments, "--data", DataPath]));

    /// <summary>A client with a new token, of a silo that runs alone and is ready.</summary>
    public async Task<ApiClient> ClientAsync(string name, Role role) =>
        new(Url(""), await new TokenStore(Database).CreateAsync(name, role));

    public Task UntilReadyAsync() => Process.WaitForErrorLineAsync("Ready on");

    public string Url(string path) => $"http://127.0.0.1:{HttpPort}{path}";

    /// <summary>With the owner's token.</summary>
    public async Task<(HttpStatusCode Status, string Body)> RequestAsync(string path, Action<HttpRequestMessage> prepare = null)
    {
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var request = new HttpRequestMessage(HttpMethod.Get, Url(path));
        request.Headers.Authorization = OwnerToken is null ? null : new("Bearer", OwnerToken);
        prepare?.Invoke(request);
        using HttpResponseMessage response = await client.SendAsync(request);
        return (response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    /// <summary>Stops it with SIGTERM, and returns its log.</summary>
    public async Task<string> StopAsync()
    {
        Process.Signal("TERM");
        ToolResult result = await Process.WaitForExitAsync();
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output + result.Error;
    }

    public void Dispose()
    {
        Process.Dispose();
        _data.Dispose();
    }
}
