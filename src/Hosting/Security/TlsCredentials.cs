using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Downrun.Grains;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Security;

/// <summary>A certificate with its key, and the authorities to trust. Their files are named as in a Kubernetes TLS secret.</summary>
internal sealed class TlsCredentials(X509Certificate2 certificate, X509Certificate2Collection authorities)
{
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";

    /// <summary>The DNS name in every silo's certificate. Addresses change, so they are not certified.</summary>
    public const string SiloName = "downrun-silo";

    public const string ServerUsage = "1.3.6.1.5.5.7.3.1";
    public const string ClientUsage = "1.3.6.1.5.5.7.3.2";

    private const int MaxFileBytes = 1 << 20;

    public X509Certificate2 Certificate { get; } = ForTls(certificate);

    public X509Certificate2Collection Authorities => authorities;

    /// <summary>Windows cannot do TLS with a key that lives only in memory.</summary>
    public static X509Certificate2 ForTls(X509Certificate2 withKey) =>
        OperatingSystem.IsWindows() ? X509CertificateLoader.LoadPkcs12(withKey.Export(X509ContentType.Pkcs12), null) : withKey;

    public static string KeyText(X509Certificate2 withKey) => withKey.GetECDsaPrivateKey()!.ExportPkcs8PrivateKeyPem() + "\n";

    /// <summary>Accepts only what the authorities have signed for the usage, and fetches nothing that a peer's certificate names.</summary>
    public static X509ChainPolicy Trust(IEnumerable<X509Certificate2> authorities, string usage)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities.ToArray());
        policy.ApplicationPolicy.Add(new Oid(usage));
        return policy;
    }

    /// <summary>For a client that shows no certificate, and so needs only the folder's authorities.</summary>
    public static X509ChainPolicy TrustServersOf(string folder) => Trust(ReadAuthorities(folder), ServerUsage);

    public static TlsCredentials ReadForClient(string folder)
    {
        X509Certificate2Collection authorities = ReadAuthorities(folder);
        X509Certificate2 certificate =
            ReadPem(folder, () => X509Certificate2.CreateFromPem(ReadText(folder, CertificateFile), ReadText(folder, KeyFile)));
        var credentials = new TlsCredentials(certificate, authorities);
        credentials.Require(ClientUsage, folder);
        return credentials;
    }

    public static TlsCredentials ReadForSilo(string folder)
    {
        TlsCredentials credentials = ReadForClient(folder);
        if (!credentials.Certificate.MatchesHostname(SiloName))
        {
            throw Unusable(folder, $"{CertificateFile} is not a silo's, since it lacks the DNS name {SiloName}");
        }

        credentials.Require(ServerUsage, folder);
        return credentials;
    }

    public X509ChainPolicy Trust(string usage) => Trust(authorities, usage);

    /// <summary>Writes credentials that a <see cref="PrivateAuthority"/> issued, into a folder that is closed if it is new.</summary>
    public void Write(string folder)
    {
        PrivateFiles.WriteText(Path.Combine(folder, KeyFile), KeyText(certificate));
        PrivateFiles.WriteText(Path.Combine(folder, CertificateFile), certificate.ExportCertificatePem() + "\n");
        PrivateFiles.WriteText(Path.Combine(folder, AuthorityFile), authorities.ExportCertificatePems() + "\n");
    }

    private static X509Certificate2Collection ReadAuthorities(string folder) => ReadPem(folder, () =>
    {
        X509Certificate2Collection authorities = [];
        authorities.ImportFromPem(ReadText(folder, AuthorityFile));
        return authorities.Count > 0 ? authorities : throw Unusable(folder, $"{AuthorityFile} holds no PEM certificate");
    });

    private static T ReadPem<T>(string folder, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is CryptographicException or ArgumentException)
        {
            throw Unusable(
                folder,
                $"{AuthorityFile} and {CertificateFile} must be PEM certificates, and {KeyFile} the unencrypted key of {CertificateFile}");
        }
    }

    private static string ReadText(string folder, string name)
    {
        try
        {
            using StreamReader reader = File.OpenText(Path.Combine(folder, name));
            char[] text = new char[MaxFileBytes];
            return new string(text, 0, reader.ReadBlock(text));
        }
        catch (Exception failure) when (failure is FileNotFoundException or DirectoryNotFoundException)
        {
            throw Unusable(folder, $"it has no {name}. Give the silo or the client folder that 'downrun-silo create-tls' makes");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Unusable(folder, failure.Message.TrimEnd('.'));
        }
    }

    private static JobException Unusable(string folder, string reason) =>
        new(JobProblem.Refused, $"The TLS folder {folder} cannot be used: {reason}.");

    /// <summary>A peer would refuse the same faults, but could not say why.</summary>
    private void Require(string usage, string folder)
    {
        using var chain = new X509Chain { ChainPolicy = Trust(usage) };
        if (!chain.Build(Certificate))
        {
            throw Unusable(folder, chain.ChainStatus.FirstOrDefault().Status switch
            {
                X509ChainStatusFlags.NotTimeValid => $"{CertificateFile} or its authority has expired, or is not valid yet",
                X509ChainStatusFlags.NotValidForUsage =>
                    $"{CertificateFile} does not allow {(usage == ServerUsage ? "server" : "client")} authentication",
                _ => $"{CertificateFile} is not signed by an authority in {AuthorityFile}",
            });
        }
    }
}
