using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Cryptography;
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

    /// <summary>The SHA-256 of the only certificate to accept. Without <see cref="Tls"/>, it needs no authority.</summary>
    public string? Fingerprint { get; init; }

    /// <summary>Lets the token travel in the clear beyond loopback.</summary>
    public bool IsInsecure { get; init; }

    public async Task<JobClient> ConnectAsync(CancellationToken cancellation)
    {
        HttpClient http = CreateClient();
        try
        {
            await GreetAsync(http, "api/token", waits: true, cancellation);
        }
        catch
        {
            http.Dispose();
            throw;
        }

        return new JobClient(new HttpChannel(http), () =>
        {
            http.Dispose();
            return Task.CompletedTask;
        });
    }

    /// <summary>Asks who the token is, of a silo that must be of this release.</summary>
    /// <param name="waits">False for a caller that tries again itself.</param>
    public async Task<TokenView> GreetAsync(HttpClient http, string path, bool waits, CancellationToken cancellation)
    {
        Uri root = http.BaseAddress!;
        try
        {
            Task<TokenView> AskAsync() => new HttpChannel(http).GreetAsync(path, cancellation);
            TokenView greeting = await (waits ? WhileStarting.RunAsync(AskAsync, cancellation) : AskAsync());
            ClusterIdentity.RequireSameRelease($"The silo at {root}", greeting.Release);
            return greeting;
        }
        catch (Exception failure) when (failure is HttpRequestException or TimeoutException)
        {
            HttpRequestError? error = (failure as HttpRequestException)?.HttpRequestError;
            string cause = failure.GetBaseException().Message.TrimEnd('.');
            throw new JobException(JobProblem.Unreachable, $"No silo answers at {root}: {cause}.{Advise(error, root)}");
        }
    }

    private string Advise(HttpRequestError? error, Uri root) => error switch
    {
        HttpRequestError.SecureConnectionError when Fingerprint is not null =>
            " The port must show the invitation's certificate, and to be sent the owner's token, one of that owner's cluster.",
        HttpRequestError.SecureConnectionError =>
            " The port must serve TLS, under an authority that the system trusts or that --tls names, and for this host's name.",
        HttpRequestError.ResponseEnded or HttpRequestError.InvalidResponse when root.Scheme == Uri.UriSchemeHttp =>
            " The URL must name the silo's HTTP port, and begin with https:// if that serves TLS.",
        HttpRequestError.Unknown => " Check the URL and its prefix.",
        _ => "",
    };

    /// <summary>The private authority certifies no addresses, so under it the name that all silos have is good for any.</summary>
    private bool IsServer(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        string? fingerprint = certificate?.GetCertHashString(HashAlgorithmName.SHA256);
        bool isPinned = Fingerprint?.Equals(fingerprint, StringComparison.OrdinalIgnoreCase) != false;
        bool isSilo = certificate is X509Certificate2 shown && shown.MatchesHostname(TlsCredentials.SiloName);
        bool isCertified = errors == SslPolicyErrors.None || (errors == SslPolicyErrors.RemoteCertificateNameMismatch && isSilo);
        return isPinned && (isCertified || (Tls is null && Fingerprint is not null));
    }

    private Uri ReadUrl()
    {
        if (!Uri.TryCreate(url.Trim().TrimEnd('/') + "/", UriKind.Absolute, out Uri? root)
            || root is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
        {
            throw JobException.Refused(
                "--server takes a URL such as https://example.org/downrun or http://localhost:8080, or an invitation's file. "
                + "The token goes into DOWNRUN_TOKEN.");
        }

        return Token is null || root.Scheme == Uri.UriSchemeHttps || root.IsLoopback || IsInsecure
            ? root
            : throw JobException.Refused($"The token would travel to {root.Host} in the clear. Use an https:// URL, or give --insecure.");
    }

    public HttpClient CreateClient()
    {
        Uri root = ReadUrl();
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
        if ((Tls ?? Fingerprint) is not null && root.Scheme == Uri.UriSchemeHttps)
        {
            handler.SslOptions.CertificateChainPolicy =
                Tls is null ? TlsCredentials.Trust([], TlsCredentials.ServerUsage) : TlsCredentials.TrustServersOf(Tls);
            handler.SslOptions.RemoteCertificateValidationCallback = IsServer;
        }

        var http = new HttpClient(handler) { BaseAddress = root, Timeout = Timeout.InfiniteTimeSpan };
        http.DefaultRequestHeaders.Authorization = Token is null ? null : new AuthenticationHeaderValue("Bearer", Token);
        http.DefaultRequestHeaders.UserAgent.Add(new ProductInfoHeaderValue("downrun", Release.Name));
        return http;
    }
}
