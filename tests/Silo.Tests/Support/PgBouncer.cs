using System.Diagnostics;

namespace Downrun.Silo.Tests.Support;

/// <summary>A real pooler on loopback, which lends the server's connections for one transaction at a time.</summary>
internal sealed class PgBouncer : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly int _port = Ports.Next();
    private readonly RunningProcess _process;

    public PgBouncer(PostgresServer server)
    {
        string program = File.Exists("/usr/sbin/pgbouncer") ? "/usr/sbin/pgbouncer" : Tool.Require("pgbouncer");
        File.WriteAllText(_folder.Combine("users"), $"\"downrun\" \"{PostgresServer.Password}\"\n");
        File.WriteAllText(_folder.Combine("pgbouncer.ini"), $"""
            [databases]
            postgres = host=127.0.0.1 port={server.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {_port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = users
            pool_mode = transaction
            """);

        // It refuses to run as root.
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(_folder.Path, (UnixFileMode)0b111_101_101);
        }

        string user = Environment.IsPrivilegedProcess ? "nobody" : "";
        _process = new RunningProcess(new ProcessStartInfo(program, "pgbouncer.ini") { WorkingDirectory = _folder.Path, UserName = user });
    }

    public string UrlWith(string password) => $"postgres://downrun:{Uri.EscapeDataString(password)}@127.0.0.1:{_port}/postgres";

    public Task UntilReadyAsync() => _process.WaitForErrorLineAsync("process up");

    public void Dispose()
    {
        _process.Dispose();
        _folder.Dispose();
    }
}
