using System.Diagnostics;
using Npgsql;

namespace Downrun.Silo.Tests.Support;

/// <summary>A real PostgreSQL on loopback, in a temporary folder. The test skips where none is installed.</summary>
internal sealed class PostgresServer : IDisposable
{
    public const string Password = "s3cret:p@ss/word";

    private readonly string _programs = FindPrograms();
    private readonly TemporaryFolder _folder = new();
    private readonly int _port = Ports.Next();

    /// <param name="settings">More lines for postgresql.conf.</param>
    /// <param name="tls">A folder with the server's tls.crt and tls.key, or null.</param>
    public PostgresServer(string settings = "", string tls = null)
    {
        if (!OperatingSystem.IsWindows())
        {
            // The server may run as another user.
            File.SetUnixFileMode(_folder.Path, (UnixFileMode)0b111_111_111);
        }

        File.WriteAllText(_folder.Combine("password"), Password);
        Run(
            "initdb", "-D", "data", "-U", "downrun", "--pwfile=password", "--auth=scram-sha-256",
            "--no-sync", "--locale=C", "--encoding=UTF8");
        string configuration = _folder.Combine("data/postgresql.conf");
        File.AppendAllText(configuration, $"port = {_port}\nlisten_addresses = '127.0.0.1'\nunix_socket_directories = '{_folder.Path}'\n");
        File.AppendAllText(configuration, $"{settings}\nssl = {tls is not null}\n");
        foreach (string ending in tls is null ? [] : new[] { "crt", "key" })
        {
            // The copy belongs to the server's user, and only that user may read it, as the server demands.
            File.WriteAllText(_folder.Combine(ending), File.ReadAllText(Path.Combine(tls, $"tls.{ending}")));
            Run(Tool.Require("install"), "-m", "600", ending, $"data/server.{ending}");
        }

        Start();
    }

    public int Port => _port;

    public string Url => $"postgres://downrun:{Uri.EscapeDataString(Password)}@127.0.0.1:{_port}/postgres";

    /// <summary>It reaches the server from any network namespace.</summary>
    public string SocketUrl => $"{Url}?host={_folder.Path}";

    public string ConnectionString => $"Host=127.0.0.1;Port={_port};Username=downrun;Password={Password};Database=postgres";

    public string Log => File.ReadAllText(_folder.Combine("log"));

    public string PathOf(string program) => Path.Combine(_programs, program);

    public void Start() => Run("pg_ctl", "-D", "data", "-l", "log", "-w", "start");

    /// <summary>Stops it as a crash would.</summary>
    public void Stop() => Run("pg_ctl", "-D", "data", "-m", "immediate", "-w", "stop");

    /// <summary>The first value that the statements return.</summary>
    public object Execute(string sql)
    {
        using var connection = new NpgsqlConnection(ConnectionString + ";Pooling=false");
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        return command.ExecuteScalar();
    }

    public void Dispose()
    {
        if (File.Exists(_folder.Combine("data/postmaster.pid")))
        {
            Stop();
        }

        _folder.Dispose();
    }

    /// <summary>Debian keeps the server's programs off the PATH.</summary>
    private static string FindPrograms()
    {
        const string Debian = "/usr/lib/postgresql";
        string initdb = Directory.Exists(Debian) ? Directory.GetFiles(Debian, "initdb", SearchOption.AllDirectories).Max() : null;
        return Path.GetDirectoryName(initdb ?? Tool.Require("initdb"));
    }

    private void Run(string program, params string[] arguments)
    {
        // PostgreSQL refuses to run as root.
        var start = new ProcessStartInfo(PathOf(program), arguments)
        {
            WorkingDirectory = _folder.Path,
            UserName = Environment.IsPrivilegedProcess ? "nobody" : "",
        };
        ToolResult result = Tool.Run(start);
        Assert.True(result.ExitCode == 0, $"{program}: {result}");
    }
}
