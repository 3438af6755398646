using System.Threading.RateLimiting;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.RateLimiting;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Web;

/// <summary>What one token may ask of one silo. Callers without a name are counted by their address.</summary>
internal static class RequestLimits
{
    public const int DefaultRate = 100;

    /// <summary>The policy of routes that hold a body and a thread while they read a job.</summary>
    public const string Submitting = "submitting";

    /// <summary>The policy of routes that hold a thread while they write a certificate.</summary>
    public const string Downloading = "downloading";

    /// <summary>The policy of routes that wait for news.</summary>
    public const string Following = "following";

    private const int BurstSeconds = 5;
    private const int MostAtOnce = 4;
    private const int MostWaiting = 256;
    private const int MostFollowing = 512;

    public static void AddTo(IServiceCollection services, int rate) => services.AddRateLimiter(limits =>
    {
        limits.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, string>(context =>
            RateLimitPartition.GetTokenBucketLimiter(KeyOf(context), _ => new TokenBucketRateLimiterOptions
            {
                TokensPerPeriod = rate,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
                TokenLimit = BurstSeconds * rate,
            }));
        AddConcurrency(limits, Submitting, MostAtOnce, MostWaiting);
        AddConcurrency(limits, Downloading, MostAtOnce, MostWaiting);
        AddConcurrency(limits, Following, MostFollowing, 0);
        limits.OnRejected = (refused, _) =>
        {
            string detail = refused.Lease.TryGetMetadata(MetadataName.RetryAfter, out TimeSpan _)
                ? $"A token may make {rate} requests a second, and {BurstSeconds * rate} in a burst (downrun-silo --request-rate)."
                : "The token has too many requests of this kind under way.";
            return new ValueTask(Problems.TryLater(refused.HttpContext, StatusCodes.Status429TooManyRequests, detail));
        };
    });

    private static void AddConcurrency(RateLimiterOptions limits, string policy, int atOnce, int waiting) => limits.AddPolicy(
        policy,
        context => RateLimitPartition.GetConcurrencyLimiter(KeyOf(context), _ => new() { PermitLimit = atOnce, QueueLimit = waiting }));

    /// <summary>No token's name has a space. Behind a proxy all come from one address, so strangers are kept apart from viewers.</summary>
    private static string KeyOf(HttpContext context) => Caller.Find(context) switch
    {
        { Name: { } name } => name,
        null => $"stranger {context.Connection.RemoteIpAddress}",
        _ => $"viewer {context.Connection.RemoteIpAddress}",
    };
}
