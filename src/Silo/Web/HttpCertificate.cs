using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Downrun.Grains;
using Downrun.Hosting.Security;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Downrun.Silo.Web;

/// <summary>The certificate of the HTTP port, from any issuer, with the intermediate ones that follow it in its file.</summary>
internal sealed class HttpCertificate
{
    private readonly X509Certificate2 _certificate;
    private readonly X509Certificate2Collection _chain = [];

    /// <param name="folder">Holds the two files of a Kubernetes TLS secret.</param>
    public HttpCertificate(string folder)
    {
        string file = Path.Combine(folder, TlsCredentials.CertificateFile);
        try
        {
            var fromPem = X509Certificate2.CreateFromPemFile(file, Path.Combine(folder, TlsCredentials.KeyFile));
            _certificate = TlsCredentials.ForTls(fromPem);
            _chain.ImportFromPemFile(file);
        }
        catch (Exception failure)
            when (failure is CryptographicException or ArgumentException or IOException or UnauthorizedAccessException)
        {
            throw new JobException(
                JobProblem.Refused,
                $"--http-tls needs a folder with a PEM certificate in {TlsCredentials.CertificateFile} "
                + $"and its unencrypted key in {TlsCredentials.KeyFile}: {failure.Message}");
        }
    }

    public X509Certificate2 Certificate => _certificate;

    public void ApplyTo(ListenOptions port) =>
        port.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificate = _certificate, ServerCertificateChain = _chain });
}
