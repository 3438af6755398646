using System.Net.Security;
using Orleans.Configuration;
using Orleans.Connections.Security;

namespace Downrun.Hosting.Security;

/// <summary>Puts every Orleans connection under TLS, with a certificate required from both ends.</summary>
internal static class MutualTls
{
    /// <param name="silo">To configure.</param>
    /// <param name="credentials">Asked at the first connection, when the silo has read its store.</param>
    public static void UseMutualTls(this ISiloBuilder silo, Func<TlsCredentials> credentials) =>
        silo.Configure<SiloConnectionOptions>(connections =>
        {
            // Only silos have certificates for serving, so a console's does not open the silo port.
            connections.ConfigureSiloInboundConnection(link => link.UseServerTls(ForServer(credentials(), TlsCredentials.ServerUsage)));
            connections.ConfigureSiloOutboundConnection(link => link.UseClientTls(ForClient(() => [credentials()])));
            connections.ConfigureGatewayInboundConnection(link => link.UseServerTls(ForServer(credentials(), TlsCredentials.ClientUsage)));
        });

    /// <param name="client">To configure.</param>
    /// <param name="credentials">Asked at each connection, since a silo that is starting may leave new ones.</param>
    public static void UseMutualTls(this IClientBuilder client, Func<TlsCredentials[]> credentials) =>
        client.Configure<ClientConnectionOptions>(
            options => options.ConfigureConnection(link => link.UseClientTls(ForClient(credentials))));

    private static TlsOptions ForServer(TlsCredentials credentials, string peerUsage) => new()
    {
        LocalCertificate = credentials.Certificate,
        RemoteCertificateMode = RemoteCertificateMode.RequireCertificate,
        OnAuthenticateAsServer = (_, options) =>
            ((SslServerAuthenticationOptions)options.SslServerAuthenticationOptions).CertificateChainPolicy = credentials.Trust(peerUsage),
    };

    private static TlsOptions ForClient(Func<TlsCredentials[]> findCredentials) => new()
    {
        RemoteCertificateMode = RemoteCertificateMode.RequireCertificate,
        OnAuthenticateAsClient = (_, options) =>
        {
            TlsCredentials[] known = findCredentials();
            var handshake = (SslClientAuthenticationOptions)options.SslClientAuthenticationOptions;
            handshake.TargetHost = TlsCredentials.SiloName;
            handshake.CertificateChainPolicy = TlsCredentials.Trust(known.SelectMany(one => one.Authorities), TlsCredentials.ServerUsage);

            // This is asked again once the silo has shown its certificate, and so its cluster.
            handshake.LocalCertificateSelectionCallback = (_, _, _, silo, _) =>
                known.FirstOrDefault(one => known.Length == 1 || one.Certificate.Issuer == silo?.Issuer)?.Certificate;
        },
    };
}
