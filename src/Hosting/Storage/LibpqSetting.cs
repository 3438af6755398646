namespace Downrun.Hosting.Storage;

/// <summary>One of libpq's parameters, after PostgreSQL's manual, and what becomes of it.</summary>
internal sealed record LibpqSetting(string Keyword, string? Variable = null)
{
    public static IReadOnlyList<LibpqSetting> All { get; } =
    [
        new("host", "PGHOST") { ReadFrom = "Host" },
        new("hostaddr", "PGHOSTADDR"),
        new("port", "PGPORT") { ReadFrom = "Port" },
        new("dbname", "PGDATABASE") { Driver = "Database" },
        new("user", "PGUSER") { Driver = "Username" },
        new("password", "PGPASSWORD") { Driver = "Password" },
        new("passfile", "PGPASSFILE") { Driver = "Passfile" },
        new("service", "PGSERVICE"),
        new("options", "PGOPTIONS") { Driver = "Options" },
        new("application_name", "PGAPPNAME") { Driver = "Application Name" },
        new("connect_timeout", "PGCONNECT_TIMEOUT"),
        new("target_session_attrs", "PGTARGETSESSIONATTRS") { ReadFrom = "Target Session Attributes" },
        new("load_balance_hosts", "PGLOADBALANCEHOSTS"),
        new("require_auth", "PGREQUIREAUTH"),
        new("channel_binding", "PGCHANNELBINDING") { Driver = "Channel Binding" },
        new("requirepeer", "PGREQUIREPEER") { OnlyTakes = [] },
        new("sslmode", "PGSSLMODE") { ReadFrom = "SSL Mode" },
        new("sslnegotiation", "PGSSLNEGOTIATION") { Driver = "SSL Negotiation" },
        new("sslcert", "PGSSLCERT") { Driver = "SSL Certificate" },
        new("sslkey", "PGSSLKEY") { Driver = "SSL Key" },
        new("sslcertmode", "PGSSLCERTMODE") { OnlyTakes = ["allow", "disable"] },
        new("sslrootcert", "PGSSLROOTCERT") { ReadFrom = "Root Certificate" },
        new("sslcrl", "PGSSLCRL") { OnlyTakes = [] },
        new("sslcrldir", "PGSSLCRLDIR") { OnlyTakes = [] },
        new("sslsni", "PGSSLSNI") { OnlyTakes = ["1"] },
        new("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
        new("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION"),
        new("min_protocol_version", "PGMINPROTOCOLVERSION") { OnlyTakes = ["3.0"] },
        new("gssencmode", "PGGSSENCMODE") { Driver = "GSS Encryption Mode" },
        new("krbsrvname", "PGKRBSRVNAME") { Driver = "Kerberos Service Name" },
        new("gssdelegation", "PGGSSDELEGATION") { OnlyTakes = ["0"] },
        new("fallback_application_name"),
        new("keepalives"),
        new("keepalives_idle") { Driver = "TCP Keepalive Time" },
        new("keepalives_interval") { Driver = "TCP Keepalive Interval" },
        new("sslpassword") { Driver = "SSL Password" },
        new("replication") { OnlyTakes = ["0", "false", "off", "no"] },
        new("scram_client_key") { OnlyTakes = [] },
        new("scram_server_key") { OnlyTakes = [] },
        new("oauth_issuer") { OnlyTakes = [] },
        new("oauth_client_id") { OnlyTakes = [] },
        new("oauth_client_secret") { OnlyTakes = [] },
        new("oauth_scope") { OnlyTakes = [] },

        // The driver has no such settings. None makes a connection safer, and Downrun's text is always UTF-8.
        new("client_encoding"), new("keepalives_count"), new("tcp_user_timeout"), new("sslcompression"),
        new("sslkeylogfile"), new("gsslib"), new("max_protocol_version"),
    ];

    /// <summary>Npgsql's setting of the same meaning.</summary>
    public string? Driver { get; private init; }

    /// <summary>Npgsql's setting that is read as this one, so that variables fill in around it and the same rules hold.</summary>
    public string? ReadFrom { get; private init; }

    /// <summary>Where the driver cannot do it, the values that do not ask for it.</summary>
    public string[]? OnlyTakes { get; private init; }

    public static LibpqSetting? Find(string keyword) => All.FirstOrDefault(setting => setting.Keyword == keyword);
}
