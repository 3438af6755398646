using System.Data.Common;
using System.Diagnostics;
using Downrun.Grains;
using Downrun.Hosting.Security;
using Downrun.Hosting.Storage;
using Downrun.Silo.Tests.Support;
using Npgsql;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>Connections as libpq reads them. On a real server, <c>psql</c> is the oracle.</summary>
[Trait("Category", "Thorough")]
public sealed class PostgresSettingsTests
{
    /// <summary>What the server knows of the connection.</summary>
    private const string Describe = """
        SELECT concat_ws(' ', current_database(), current_user, coalesce(version, 'clear'), current_setting('work_mem'))
        FROM pg_stat_ssl WHERE pid = pg_backend_pid()
        """;

    [Fact]
    public async Task Each_connection_succeeds_or_fails_as_it_does_for_psql()
    {
        using var folder = new TemporaryFolder();
        PrivateAuthority.Create(folder.Combine("ours"), DateTimeOffset.UtcNow.AddDays(1));
        PrivateAuthority.Create(folder.Combine("theirs"), DateTimeOffset.UtcNow.AddDays(1));
        (string ours, string theirs) = (folder.Combine("ours/ca.crt"), folder.Combine("theirs/ca.crt"));
        using var server = new PostgresServer(tls: folder.Combine("ours/silo"));
        using var plain = new PostgresServer("default_transaction_read_only = on");
        server.Execute("CREATE DATABASE other");
        File.WriteAllText(
            folder.Combine("services"), $"[a]\nport=1\n# Ours:\n[team]\nhost=127.0.0.1\nport={server.Port}\ndbname=other\nuser=downrun\n");
        Directory.CreateDirectory(folder.Combine(".postgresql"));
        File.Copy(theirs, folder.Combine(".postgresql/root.crt"));

        string user = $"postgres://downrun:{Uri.EscapeDataString(PostgresServer.Password)}@";
        string url = server.Url;
        string password = $"PGPASSWORD={PostgresServer.Password}";
        string hosts = $"127.0.0.1:{plain.Port},127.0.0.1:{server.Port}";
        string misnamed = $"{user}elsewhere.invalid:{server.Port}/postgres?hostaddr=127.0.0.1&sslrootcert={ours}";
        (bool Connects, string Text, string Variables)[] cases =
        [
            (true, url, ""),
            (true, $"{url}?sslmode=disable&keepalives=1&keepalives_idle=30&keepalives_interval=5", ""),
            (true, $"{url}?keepalives_count=3&tcp_user_timeout=9000", ""),
            (true, $"{url}?ssl=true&options=-c%20work_mem%3D7MB&client_encoding=auto&fallback_application_name=x&sslcompression=0", ""),
            (true, $"{user}127.0.0.1:{server.Port}", "PGDATABASE=other"),
            (true, url, "PGDATABASE=other"),
            (true, url, "PGSSLCERT= PGPASSWORD="),
            (true, "postgres://", $"PGHOST=127.0.0.1 PGPORT={server.Port} PGUSER=downrun {password} PGDATABASE=other"),
            (true, $"host=127.0.0.1 port = {server.Port} user=downrun password='{PostgresServer.Password}' dbname=other", ""),
            (true, "service=team", $"PGSERVICEFILE={folder.Combine("services")} {password} PGDATABASE=postgres"),

            // Several hosts: one that is closed, one that only reads, and one that writes.
            (true, $"{user}127.0.0.1:{Ports.Next()},{hosts}/postgres?target_session_attrs=read-write", ""),
            (true, $"{user}{hosts}/postgres", ""),
            (true, $"{url}?target_session_attrs=read-write", ""),
            (false, $"{plain.Url}?target_session_attrs=read-write", ""),

            (false, plain.Url, "PGSSLMODE=require"),
            (false, plain.Url, "PGREQUIRESSL=1"),
            (false, plain.Url, "PGCHANNELBINDING=require"),
            (false, url, "PGGSSENCMODE=require"),
            (false, url, "PGSSLMODE=verify-full"),
            (false, url, "PGSSLMODE=verify-ca"),
            (false, url, "PGSSLMODE=verify"),
            (false, url, $"PGSSLMODE=verify-full PGSSLROOTCERT={theirs}"),
            (true, url, $"PGSSLMODE=verify-full PGSSLROOTCERT={ours}"),
            (true, $"{url}?sslmode=disable", "PGSSLMODE=verify-full"),
            (true, $"{url}?sslmode=require&sslrootcert={ours}&channel_binding=require", ""),
            (false, $"{url}?sslmode=require&sslrootcert={theirs}", ""),
            (false, $"{url}?sslmode=require", $"HOME={folder.Path}"),
            (true, $"{url}?sslrootcert={ours}", ""),
            (true, $"{plain.Url}?sslrootcert={ours}", ""),
            (false, $"{url}?sslmode=verify-full&sslrootcert=system", ""),
            (true, $"{misnamed}&sslmode=verify-ca", ""),
            (false, $"{misnamed}&sslmode=verify-full", ""),
            (true, $"{user}downrun-silo:{server.Port}/postgres?hostaddr=127.0.0.1&sslrootcert={ours}&sslmode=verify-full", ""),
            (true, $"{url}?ssl_max_protocol_version=TLSv1.2", ""),
            (true, $"{url}?ssl_min_protocol_version=TLSv1.3", ""),
        ];
        foreach ((bool connects, string text, string variables) in cases)
        {
            Dictionary<string, string> environment = ReadVariables(variables);
            string expected = AskPsql(server, text, environment);
            string actual = await AskAsync(text, environment);
            bool isAlike = connects == expected is not null && expected == actual;
            Assert.True(isAlike, $"{variables} {text}: psql has '{expected}', and we have '{actual}'");
        }

        // Here psql falls back to a connection in the clear. Npgsql's own strings follow the same rules.
        Assert.Null(await AskAsync($"{url}?sslrootcert={theirs}", []));
        Assert.Null(await AskAsync($"{server.ConnectionString};SSL Mode=Require;Root Certificate={theirs}", []));
        Assert.Null(await AskAsync(plain.ConnectionString, ReadVariables("PGSSLMODE=require")));

        // libpq has require_auth only since PostgreSQL 16.
        foreach (string methods in new[] { "scram-sha-256", "md5,scram-sha-256", "!md5", "!password,!none" })
        {
            Assert.NotNull(await AskAsync($"{url}?require_auth={methods}", []));
        }

        foreach (string methods in new[] { "md5", "password", "!scram-sha-256" })
        {
            var database = new PostgresDatabase($"{url}?require_auth={methods}", _ => null);
            Assert.Contains(
                "is not allowed", (await FailsAsync(JobProblem.Storage, database.TryOpenAsync)).Message, StringComparison.Ordinal);
        }

        // The real program reads the real environment, and does not wait for a certificate to become right.
        using var silo = new SiloProcess(ReadVariables($"PGSSLMODE=verify-full PGSSLROOTCERT={theirs}"), "--cluster", url);
        ToolResult refused = await silo.Process.WaitForExitAsync();
        Assert.True(refused.ExitCode == 3 && refused.Error.Contains("sslrootcert", StringComparison.Ordinal), $"{refused}");
    }

    [Theory]
    [InlineData("sslcrl", "sslcrl=list.pem", "")]
    [InlineData("PGSSLCRLDIR", "", "PGSSLCRLDIR=lists")]
    [InlineData("requirepeer", "requirepeer=postgres", "")]
    [InlineData("sslcertmode", "sslcertmode=require", "")]
    [InlineData("keepalives_interval", "keepalives_interval=5", "")]
    [InlineData("sslsni", "sslsni=0", "")]
    [InlineData("sslrootcert", "sslmode=require&sslrootcert=missing.pem", "")]
    [InlineData("verify-full", "sslmode=require&sslrootcert=system", "")]
    [InlineData("channel_binding", "channel_binding=hunter2", "")]
    [InlineData("ssl_min_protocol_version", "ssl_min_protocol_version=hunter2", "")]
    [InlineData("PGSERVICE", "service=hunter2", "")]
    public void Security_that_cannot_be_given_is_refused_by_name(string name, string query, string variables)
    {
        JobException refusal = Assert.Throws<JobException>(
            () => PostgresConnectionText.Parse($"postgres://localhost/db?{query}", ReadVariables(variables).GetValueOrDefault));
        Assert.Contains(name, refusal.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_address_beside_a_name_is_refused_with_a_password_file()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder.Combine(".pgpass"), "localhost:*:*:*:hunter2\n");
        JobException refusal = Assert.Throws<JobException>(() => PostgresConnectionText.Parse(
            "postgres://localhost/db?hostaddr=127.0.0.1", ReadVariables($"HOME={folder.Path}").GetValueOrDefault));
        Assert.Contains("hostaddr", refusal.Message, StringComparison.Ordinal);
    }

    /// <summary>Npgsql reads these from the process's own environment, so it takes the real program.</summary>
    [Fact]
    public async Task Empty_variables_count_as_unset()
    {
        using var folder = new TemporaryFolder();
        PrivateAuthority.Create(folder.Combine("tls"), DateTimeOffset.UtcNow.AddDays(1));
        using var server = new PostgresServer(tls: folder.Combine("tls/silo"));
        string escaped = PostgresServer.Password.Replace(":", @"\:", StringComparison.Ordinal);
        File.WriteAllText(folder.Combine("passwords"), $"*:*:*:*:{escaped}\n");
        using var silo = new SiloProcess(
            ReadVariables($"PGSSLCERT= PGPASSWORD= PGPASSFILE={folder.Combine("passwords")}"),
            "--cluster", $"postgres://downrun@127.0.0.1:{server.Port}/postgres?sslmode=require");
        await silo.UntilReadyAsync();
        Assert.Equal(1L, server.Execute("SELECT count(*) FROM downrun_silos"));
    }

    [Theory]
    [InlineData("postgres://%2Fvar%2Flib%2Fpostgresql/db", "/var/lib/postgresql", 5432, null)]
    [InlineData("postgres://me:a#b?c@[::1]:1,h/db", "[::1]:1,h:5432", 5432, "a#b?c")]
    [InlineData("postgres://h/db?maximum_pool_size=9&port=7", "h", 7, null)]
    [InlineData(@"host=a,b port=7 password='it\'s; mine'", "a:7,b:7", 5432, "it's; mine")]
    [InlineData("host=a:1,b;port=2;password=x y", "a:1,b:2", 5432, "x y")]
    [InlineData("Server=[::1]:7;Password=x", "::1", 7, "x")]
    public void Hosts_and_passwords_are_read_in_every_form(string text, string host, int port, string? password)
    {
        NpgsqlConnectionStringBuilder driver = PostgresConnectionText.Parse(text, _ => null).Driver;
        Assert.Equal((host, port, password), (driver.Host, driver.Port, driver.Password));
    }

    private static Dictionary<string, string> ReadVariables(string text) =>
        text.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=', 2))
            .ToDictionary(pair => pair[0], pair => pair[1]);

    private static string AskPsql(PostgresServer server, string text, Dictionary<string, string> variables)
    {
        var start = new ProcessStartInfo(server.PathOf("psql"), ["-XAtw", "-c", Describe, text]);
        start.Environment.Clear();
        start.Environment["HOME"] = "/nonexistent";
        variables.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        return Tool.Run(start) is { ExitCode: 0 } result ? result.Output.Trim() : null;
    }

    private static async Task<string> AskAsync(string text, Dictionary<string, string> variables)
    {
        try
        {
            using DbDataSource source = new PostgresDatabase(text, variables.GetValueOrDefault).DataSource;
            using DbConnection connection = await source.OpenConnectionAsync(Token);
            using DbCommand command = connection.CreateCommand();
            command.CommandText = Describe;
            return (string)await command.ExecuteScalarAsync(Token);
        }
        catch (Exception failure) when (failure is JobException or NpgsqlException)
        {
            return null;
        }
    }
}
