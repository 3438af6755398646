using System.Diagnostics;
using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Downrun.Grains;
using Downrun.Hosting.Security;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Hosting.Access;

/// <summary>How to reach a cluster through the HTTP port of any of its silos, or through a proxy before them.</summary>
internal sealed class ServerConnection(string url)
{
    private static readonly TimeSpan ConnectPatience = TimeSpan.FromSeconds(10);

    /// <summary>A script may start a silo and a console at once.</summary>
    private static readonly Retries WhileStarting = new(
        failure => failure is TimeoutException or HttpRequestException { HttpRequestError: not HttpRequestError.SecureConnectionError },
        TimeSpan.FromSeconds(8));

    public string? Token { get; init; }

    /// <summary>A folder with the authority to trust in place of the system's.</summary>
    public string? Tls { get; init; }

    /// <summary>Lets the token travel in the clear beyond loopback.</summary>
    public bool IsInsecure { get; init; }

    public async Task<JobClient> ConnectAsync(CancellationToken cancellation)
    {
        HttpClient http = CreateClient(ReadUrl());
        var channel = new HttpChannel(http);
        try
        {
            await GreetAsync(channel, http.BaseAddress!, cancellation);
        }
        catch
        {
            http.Dispose();
            throw;
        }

        return new JobClient(channel, () =>
        {
            http.Dispose();
            return Task.CompletedTask;
        });
    }

    private static async Task GreetAsync(HttpChannel channel, Uri root, CancellationToken cancellation)
    {
        try
        {
            string? release = await WhileStarting.RunAsync(() => channel.GreetAsync(cancellation), cancellation);
            ClusterIdentity.RequireSameRelease($"The silo at {root}", release);
        }
        catch (Exception failure) when (failure is HttpRequestException or TimeoutException)
        {
            HttpRequestError? error = (failure as HttpRequestException)?.HttpRequestError;
            string cause = failure.GetBaseException().Message.TrimEnd('.');
            throw new JobException(JobProblem.Unreachable, $"No silo answers at {root}: {cause}.{Advise(error, root)}");
        }
    }

    private static string Advise(HttpRequestError? error, Uri root) => error switch
    {
        HttpRequestError.SecureConnectionError =>
            " The port must serve TLS, under an authority that the system trusts or that --tls names, and for this host's name.",
        HttpRequestError.ResponseEnded or HttpRequestError.InvalidResponse when root.Scheme == Uri.UriSchemeHttp =>
            " The URL must name the silo's HTTP port, and begin with https:// if that serves TLS.",
        HttpRequestError.Unknown => " Check the URL and its prefix.",
        _ => "",
    };

    /// <summary>The private authority certifies no addresses, so under it the name that all silos have is good for any.</summary>
    private static bool IsServer(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        bool isSilo = certificate is X509Certificate2 shown && shown.MatchesHostname(TlsCredentials.SiloName);
        return errors == SslPolicyErrors.None || (errors == SslPolicyErrors.RemoteCertificateNameMismatch && isSilo);
    }

    private Uri ReadUrl()
    {
        if (!Uri.TryCreate(url.Trim().TrimEnd('/') + "/", UriKind.Absolute, out Uri? root)
            || root is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
        {
            throw JobException.Refused(
                "--server takes a URL such as https://example.org/downrun or http://localhost:8080. The token goes into DOWNRUN_TOKEN.");
        }

        return Token is null || root.Scheme == Uri.UriSchemeHttps || root.IsLoopback || IsInsecure
            ? root
            : throw JobException.Refused($"The token would travel to {root.Host} in the clear. Use an https:// URL, or give --insecure.");
    }

    private HttpClient CreateClient(Uri root)
    {
        if (Token?.All(letter => letter is >= ' ' and <= '~') == false)
        {
            throw JobException.Refused("DOWNRUN_TOKEN holds a character that no token has.");
        }

        // A redirect, or a proxy for loopback, would take requests to another place than the one that was checked.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseProxy = !root.IsLoopback,
            ConnectTimeout = ConnectPatience,
        };
        if (Tls is not null && root.Scheme == Uri.UriSchemeHttps)
        {
            handler.SslOptions.CertificateChainPolicy = TlsCredentials.TrustServersOf(Tls);
            handler.SslOptions.RemoteCertificateValidationCallback = IsServer;
        }

        var http = new HttpClient(handler) { BaseAddress = root, Timeout = Timeout.InfiniteTimeSpan };
        http.DefaultRequestHeaders.Authorization = Token is null ? null : new AuthenticationHeaderValue("Bearer", Token);
        http.DefaultRequestHeaders.UserAgent.Add(new ProductInfoHeaderValue("downrun", Release.Name));
        return http;
    }
}
