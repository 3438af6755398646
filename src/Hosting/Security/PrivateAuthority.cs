using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Downrun.Grains;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Security;

/// <summary>The certificate authority of one cluster, which issues the credentials of its silos and its consoles.</summary>
/// <param name="certificate">With its key.</param>
internal sealed class PrivateAuthority(X509Certificate2 certificate)
{
    public const string SiloFolder = "silo";
    public const string ClientFolder = "client";

    /// <summary>Apple's systems refuse a server's certificate of more than 825 days, the backdating included.</summary>
    public const int DefaultDays = 824;

    private const string AuthorityKeyFile = "ca.key";
    private const int SerialNumberBytes = 16;

    /// <summary>A machine whose clock is behind must accept a new certificate too.</summary>
    private static readonly TimeSpan Backdating = TimeSpan.FromDays(1);

    public X509Certificate2 Certificate => certificate;

    public static PrivateAuthority Create(DateTimeOffset expiry)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);

        // The random part tells two authorities apart while both are trusted.
        string name = $"Downrun authority {RandomNumberGenerator.GetHexString(8)}";
        CertificateRequest request = Request(name, key, X509KeyUsageFlags.KeyCertSign);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        return new PrivateAuthority(request.CreateSelfSigned(DateTimeOffset.UtcNow - Backdating, expiry));
    }

    /// <summary>Writes a new authority, and a folder of credentials each for silos and consoles.</summary>
    /// <param name="path">A new or empty folder.</param>
    /// <param name="expiry">Of all the certificates.</param>
    /// <param name="hosts">Further names and addresses for the silos' certificate, by which browsers reach the HTTP port.</param>
    public static void Create(string path, DateTimeOffset expiry, params string[] hosts)
    {
        if (File.Exists(path) || (Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path).Any()))
        {
            throw new JobException(
                JobProblem.Refused, $"{path} exists and is not an empty folder. Keys are never replaced; name a new folder.");
        }

        PrivateAuthority authority = Create(expiry);
        PrivateFiles.WriteText(Path.Combine(path, AuthorityKeyFile), TlsCredentials.KeyText(authority.Certificate));
        File.WriteAllText(Path.Combine(path, TlsCredentials.AuthorityFile), authority.Certificate.ExportCertificatePem() + "\n");
        authority.IssueForSilo(hosts).Write(Path.Combine(path, SiloFolder));
        authority.IssueForConsole().Write(Path.Combine(path, ClientFolder));
    }

    public TlsCredentials IssueForSilo(params string[] hosts) => Issue(
        [TlsCredentials.SiloName, "localhost", "127.0.0.1", .. hosts],
        [new Oid(TlsCredentials.ServerUsage), new Oid(TlsCredentials.ClientUsage)]);

    public TlsCredentials IssueForConsole() => Issue(["downrun-client"], [new Oid(TlsCredentials.ClientUsage)]);

    private static CertificateRequest Request(string name, ECDsa key, X509KeyUsageFlags usage)
    {
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509KeyUsageExtension(usage, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request;
    }

    private TlsCredentials Issue(string[] hosts, OidCollection usages)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var names = new SubjectAlternativeNameBuilder();
        foreach (string host in hosts)
        {
            if (IPAddress.TryParse(host, out IPAddress? address))
            {
                names.AddIpAddress(address);
            }
            else
            {
                names.AddDnsName(host);
            }
        }

        CertificateRequest request = Request(hosts[0], key, X509KeyUsageFlags.DigitalSignature);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(usages, critical: false));
        request.CertificateExtensions.Add(X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
            certificate, includeKeyIdentifier: true, includeIssuerAndSerial: false));
        byte[] serialNumber = RandomNumberGenerator.GetBytes(SerialNumberBytes);
        using X509Certificate2 issued = request.Create(certificate, certificate.NotBefore, certificate.NotAfter, serialNumber);
        return new TlsCredentials(issued.CopyWithPrivateKey(key), [X509CertificateLoader.LoadCertificate(certificate.RawData)]);
    }
}
