using System.Data.Common;
using System.Globalization;
using System.Net;
using System.Net.Security;
using Downrun.Grains;
using Npgsql;

namespace Downrun.Hosting.Storage;

/// <param name="Driver">Npgsql's settings.</param>
/// <param name="AdjustTls">Sets on each handshake what they cannot say.</param>
internal sealed record PostgresSettings(NpgsqlConnectionStringBuilder Driver, Action<SslClientAuthenticationOptions> AdjustTls);

/// <summary>
/// Turns a connection in either of libpq's forms, or in Npgsql's, into the driver's settings. No error repeats any of the text,
/// since any part of a mistyped one may be the password.
/// </summary>
internal static class PostgresConnectionText
{
    private static readonly (string Libpq, string Npgsql)[] AuthenticationMethods =
        [("password", "Password"), ("md5", "MD5"), ("gss", "GSS"), ("sspi", "SSPI"), ("scram-sha-256", "ScramSHA256"), ("none", "None")];

    /// <param name="text">A URL or a connection string.</param>
    /// <param name="variable">Reads a variable; by default from the environment.</param>
    public static PostgresSettings Parse(string text, Func<string, string?>? variable = null)
    {
        var libpq = new LibpqParameters(variable ?? Environment.GetEnvironmentVariable);
        DbConnectionStringBuilder own = ReadText(text.Trim(), libpq, out bool isLibpqForm);
        libpq.AddDefaults();
        if (!isLibpqForm && (libpq["host"] ?? libpq["hostaddr"]) is null)
        {
            throw Unreadable();
        }

        foreach (LibpqSetting setting in LibpqSetting.All)
        {
            if (libpq[setting.Keyword] is { } value && setting.OnlyTakes?.Contains(value) == false)
            {
                throw LibpqParameters.Refuse(
                    setting.Keyword, "asks for something that Downrun's driver cannot do, so no connection is made without it");
            }
        }

        NpgsqlConnectionStringBuilder driver = PostgresConnections.DefaultSettings();
        Translate(libpq, driver);
        foreach (string name in own.Keys)
        {
            driver[name] = own[name];
        }

        Server[] servers = ReadServers(libpq);
        SetServers(libpq, servers, driver);

        // Messages name these three, and a missing separator would leave the password in one of them.
        string place = string.Concat(servers.Select(server => server.Address.TrimStart('@'))) + driver.Database;
        bool hasRunTogether = place.AsSpan().ContainsAny('=', '@') || driver.Username.AsSpan().Contains('=');
        return hasRunTogether ? throw Unreadable() : new PostgresSettings(driver, PostgresTls.Configure(libpq, servers, driver));
    }

    /// <summary>Returns the settings that only Npgsql has.</summary>
    private static DbConnectionStringBuilder ReadText(string text, LibpqParameters libpq, out bool isLibpqForm)
    {
        try
        {
            isLibpqForm = libpq.TryRead(text);
            var npgsql = new NpgsqlConnectionStringBuilder(isLibpqForm ? "" : text);
            libpq.Others.ForEach(other => npgsql[other.Name.Replace('_', ' ')] = other.Value);
            var own = new DbConnectionStringBuilder { ConnectionString = npgsql.ConnectionString };
            foreach (LibpqSetting setting in LibpqSetting.All.Where(setting => setting.ReadFrom is string name && own.ContainsKey(name)))
            {
                libpq.Set(setting.Keyword, $"{own[setting.ReadFrom!]}");
                own.Remove(setting.ReadFrom!);
            }

            return own;
        }
        catch (Exception failure) when (IsBadValue(failure))
        {
            throw Unreadable();
        }
    }

    private static void Translate(LibpqParameters libpq, NpgsqlConnectionStringBuilder driver)
    {
        Set("fallback_application_name", value => driver.ApplicationName = value);
        foreach (LibpqSetting setting in LibpqSetting.All.Where(setting => setting.Driver is not null))
        {
            Set(setting.Keyword, value => driver[setting.Driver!] = value);
        }

        // Npgsql takes at most 1024 seconds. To both, 0 is no limit.
        Set("connect_timeout", value => driver.Timeout = Math.Clamp(int.Parse(value, CultureInfo.InvariantCulture), 0, 1024));
        Set("require_auth", value => driver.RequireAuth = AuthenticationMethods.Aggregate(
            value, (methods, method) => methods.Replace(method.Libpq, method.Npgsql, StringComparison.Ordinal)));
        Set("target_session_attrs", value => driver.TargetSessionAttributes = value);
        Set("load_balance_hosts", value => driver.LoadBalanceHosts = value switch
        {
            "random" => true,
            "disable" => false,
            _ => throw new FormatException(),
        });
        Set("keepalives", value => driver.TcpKeepAlive = int.Parse(value, CultureInfo.InvariantCulture) != 0);

        if (libpq["keepalives_interval"] is not null && libpq["keepalives_idle"] is null)
        {
            throw LibpqParameters.Refuse("keepalives_interval", "needs keepalives_idle, since Downrun's driver cannot set it alone");
        }

        bool hasPasswordFile = File.Exists(libpq["passfile"] ?? libpq.Under("HOME", ".pgpass"));
        if (libpq["hostaddr"] is not null && libpq["host"] is not null && libpq["password"] is null && hasPasswordFile)
        {
            throw LibpqParameters.Refuse(
                "hostaddr", "cannot be used with a password file, which Downrun's driver searches by the address. Leave it out");
        }

        void Set(string keyword, Action<string> apply)
        {
            try
            {
                if (libpq[keyword] is { } value)
                {
                    apply(value);
                }
            }
            catch (Exception failure) when (IsBadValue(failure))
            {
                throw LibpqParameters.Refuse(keyword, "has a value that is not understood");
            }
        }
    }

    private static Server[] ReadServers(LibpqParameters libpq)
    {
        string[] ListOf(string keyword) => libpq[keyword]?.Split(',', StringSplitOptions.TrimEntries) ?? [];
        (string[] names, string[] addresses, string[] ports) = (ListOf("host"), ListOf("hostaddr"), ListOf("port"));
        int count = Math.Max(1, Math.Max(names.Length, addresses.Length));
        if ((names.Length > 0 && addresses.Length > 0 && names.Length != addresses.Length) || (ports.Length > 1 && ports.Length != count))
        {
            throw LibpqParameters.Refuse("host", "needs as many entries as hostaddr and port, unless one port serves all");
        }

        return [.. Enumerable.Range(0, count).Select(i => Server.Of(
            names.ElementAtOrDefault(i) ?? "",
            addresses.ElementAtOrDefault(i) ?? "",
            ports.ElementAtOrDefault(ports.Length > 1 ? i : 0) ?? ""))];
    }

    private static void SetServers(LibpqParameters libpq, Server[] servers, NpgsqlConnectionStringBuilder driver)
    {
        // Npgsql checks a server's role only when it has several to choose from.
        if (servers is [var only] && libpq["target_session_attrs"] is null or "any")
        {
            (driver.Host, driver.Port) = (only.Address, only.Port);
        }
        else
        {
            driver.Host = string.Join(',', (servers.Length == 1 ? [servers[0], servers[0]] : servers).Select(server => server.Endpoint));
        }
    }

    private static bool IsBadValue(Exception failure) =>
        failure is ArgumentException or FormatException or KeyNotFoundException or OverflowException or InvalidCastException;

    private static JobException Unreadable() => new(
        JobProblem.Refused,
        "The cluster's connection is not understood. Write it as postgres://USER:PASSWORD@HOST:PORT/DATABASE, with special characters "
        + "percent-encoded, or as Host=HOST;Username=USER;Password=PASSWORD;Database=DATABASE.");

    /// <param name="Name">What its certificate must name.</param>
    /// <param name="Address">Where to connect: a name, an IP address or a socket's folder.</param>
    /// <param name="Port">The port, which is also part of a socket's name.</param>
    internal sealed record Server(string Name, string Address, int Port)
    {
        private const string DebianSockets = "/var/run/postgresql";

        public bool IsSocket => Address is ['/' or '@', ..];

        public bool IsLocal =>
            IsSocket || Address == "localhost" || (IPAddress.TryParse(Address, out IPAddress? ip) && IPAddress.IsLoopback(ip));

        public string Endpoint => Address.Contains(':', StringComparison.Ordinal) ? $"[{Address}]:{Port}" : $"{Address}:{Port}";

        private static string DefaultHost =>
            OperatingSystem.IsWindows() ? "localhost" : Directory.Exists(DebianSockets) ? DebianSockets : "/tmp";

        /// <summary>Any part may be empty. As Npgsql allows, the host may bring its own port.</summary>
        public static Server Of(string host, string address, string port)
        {
            int colon = host.LastIndexOf(':');
            if (colon > 0 && (host[colon - 1] == ']' || colon == host.IndexOf(':', StringComparison.Ordinal)))
            {
                (host, port) = (host[..colon], host[(colon + 1)..]);
            }

            if (address.Length > 0 && !IPAddress.TryParse(address, out _))
            {
                throw LibpqParameters.Refuse("hostaddr", "takes IP addresses");
            }

            string name = host.Length > 0 ? host.Trim('[', ']') : address.Length > 0 ? address : DefaultHost;
            int number = port.Length == 0 ? NpgsqlConnection.DefaultPort
                : ushort.TryParse(port, NumberStyles.None, CultureInfo.InvariantCulture, out ushort parsed) && parsed > 0 ? parsed
                : throw LibpqParameters.Refuse("port", "takes numbers from 1 to 65535");
            return new Server(name, address.Length > 0 ? address : name, number);
        }
    }
}
