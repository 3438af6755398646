using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Npgsql;
using static Downrun.Hosting.Storage.PostgresConnectionText;

namespace Downrun.Hosting.Storage;

/// <summary>
/// Gives libpq's TLS parameters libpq's meaning, where Npgsql's is weaker. What asks for security is honoured or refused.
/// </summary>
internal static class PostgresTls
{
    private const string SystemRoots = "system";

    /// <summary>Sets the driver's mode, and returns what to set on each handshake.</summary>
    public static Action<SslClientAuthenticationOptions> Configure(
        LibpqParameters libpq, Server[] servers, NpgsqlConnectionStringBuilder driver)
    {
        SslMode mode = ReadMode(libpq, servers.All(server => server.IsLocal));
        if (servers.Any(server => server.IsSocket) || !ChecksServer(libpq, mode))
        {
            ForbidClearPassword(driver);
        }

        if (mode == SslMode.Disable || servers.All(server => server.IsSocket))
        {
            driver.SslMode = SslMode.Disable;
            return _ => { };
        }

        string? roots = ReadRoots(libpq, mode);
        SslProtocols protocols = ReadProtocols(libpq);

        // With authorities to go by, libpq checks the server's certificate in every mode. Npgsql does so only in the two verify modes.
        (driver.SslMode, driver.RootCertificate) = (mode, roots) switch
        {
            (_, SystemRoots) => (SslMode.Require, null),
            (SslMode.Require, not null) => (SslMode.VerifyCA, roots),
            (SslMode.Allow or SslMode.Prefer, _) => (mode, null),
            _ => (mode, roots),
        };
        bool checksHere = roots is not null && driver.RootCertificate is null;
        return handshake =>
        {
            handshake.EnabledSslProtocols = protocols;
            handshake.TargetHost = servers.FirstOrDefault(server => server.Address == handshake.TargetHost?.Trim('[', ']'))?.Name
                ?? handshake.TargetHost;
            handshake.ClientCertificateContext = libpq["sslcertmode"] == "disable" ? null : handshake.ClientCertificateContext;
            if (checksHere)
            {
                CheckServer(handshake, roots!, driver.CheckCertificateRevocation);
            }
        };
    }

    /// <summary>Any impostor can ask for it. A list of the methods that are allowed stands as the user gave it.</summary>
    private static void ForbidClearPassword(NpgsqlConnectionStringBuilder driver) => driver.RequireAuth = driver.RequireAuth switch
    {
        null => "!Password",
        ['!', ..] forbidden => $"{forbidden},!Password",
        var allowed => allowed,
    };

    /// <summary>Whether no connection is made to a server that has not shown a certificate which we trust.</summary>
    private static bool ChecksServer(LibpqParameters libpq, SslMode mode) =>
        mode == SslMode.VerifyFull || (mode >= SslMode.Require && ReadRoots(libpq, mode) is not null);

    /// <summary>Beyond this machine the default is stricter than libpq's, which would give the password to any impostor.</summary>
    private static SslMode ReadMode(LibpqParameters libpq, bool isLocal)
    {
        bool usesSystem = libpq["sslrootcert"] == SystemRoots;
        string name = libpq["sslmode"]?.Replace("-", "", StringComparison.Ordinal)
            ?? $"{(usesSystem || !isLocal ? SslMode.VerifyFull : SslMode.Prefer)}";
        if (!name.All(char.IsAsciiLetter) || !Enum.TryParse(name, ignoreCase: true, out SslMode mode))
        {
            throw LibpqParameters.Refuse("sslmode", "takes disable, allow, prefer, require, verify-ca or verify-full");
        }

        return !usesSystem || mode == SslMode.VerifyFull
            ? mode
            : throw LibpqParameters.Refuse("sslmode", "must be verify-full for sslrootcert=system");
    }

    /// <summary>The file of trusted authorities, <see cref="SystemRoots"/>, or null.</summary>
    private static string? ReadRoots(LibpqParameters libpq, SslMode mode)
    {
        string? roots = libpq["sslrootcert"] ?? libpq.FindUserFile("root.crt");
        if (roots is not (null or SystemRoots) && !File.Exists(roots))
        {
            throw LibpqParameters.Refuse("sslrootcert", "names a file that does not exist");
        }

        if (roots is null && mode == SslMode.VerifyCA)
        {
            // Anyone can have a certificate that the system trusts, for some other name.
            throw LibpqParameters.Refuse("sslmode", "is verify-ca, which needs sslrootcert. For the system's authorities take verify-full");
        }

        return roots is null || libpq.FindUserFile("root.crl") is null
            ? roots
            : throw LibpqParameters.Refuse("sslcrl", "is ~/.postgresql/root.crl by default, and Downrun's driver cannot check such a list");
    }

    /// <summary>None leaves the choice to the system, which allows 1.2 and later.</summary>
    private static SslProtocols ReadProtocols(LibpqParameters libpq)
    {
        string[] versions = ["TLSV1", "TLSV1.1", "TLSV1.2", "TLSV1.3"];
        int MinorOf(string keyword, int unset) => libpq[keyword] is not { } name ? unset
            : Array.IndexOf(versions, name.ToUpperInvariant()) is >= 0 and int minor ? minor
            : throw LibpqParameters.Refuse(keyword, "takes TLSv1.2 or TLSv1.3");

#pragma warning disable CA5398 // The user names the version.
        return (MinorOf("ssl_min_protocol_version", 2), MinorOf("ssl_max_protocol_version", 3)) switch
        {
            (3, 3) => SslProtocols.Tls13,
            (_, 3) => SslProtocols.None,
            ( < 3, 2) => SslProtocols.Tls12,
            _ => throw LibpqParameters.Refuse("ssl_max_protocol_version", "must be at least TLSv1.2, and no less than the minimum"),
        };
#pragma warning restore CA5398
    }

    /// <summary>Under the system's authorities the name is checked too.</summary>
    private static void CheckServer(SslClientAuthenticationOptions handshake, string roots, bool checksRevocation)
    {
        var policy = new X509ChainPolicy { RevocationMode = checksRevocation ? X509RevocationMode.Online : X509RevocationMode.NoCheck };
        SslPolicyErrors tolerated = SslPolicyErrors.None;
        if (roots != SystemRoots)
        {
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.ImportFromPemFile(roots);
            tolerated = SslPolicyErrors.RemoteCertificateNameMismatch;
        }

        handshake.CertificateChainPolicy = policy;
        handshake.RemoteCertificateValidationCallback = (_, _, _, errors) => (errors & ~tolerated) == SslPolicyErrors.None;
    }
}
