using System.Security.Claims;
using System.Security.Cryptography;
using System.Text;
using Downrun.Hosting.Access;
using Downrun.Hosting.Tokens;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Web;

/// <summary>Who makes a request.</summary>
/// <param name="role">What the caller may do.</param>
/// <param name="tokenName">Null for the status token.</param>
/// <param name="token">As the caller gave it.</param>
internal sealed class Caller(Role role, string? tokenName = null, string token = "") : ClaimsIdentity(TokenAuthentication.SchemeName)
{
    public Role Role => role;

    public override string? Name => tokenName;

    public string TokenHash => TokenStore.HashOf(token);

    /// <summary>
    /// Stands in the page's forms. Another site can make a browser send its token, but cannot know this. Every silo can check it.
    /// </summary>
    public string FormKey => Convert.ToHexStringLower(HMACSHA256.HashData(Encoding.UTF8.GetBytes(token), "downrun form"u8));

    /// <summary>Null before authentication, and without a valid token.</summary>
    public static Caller? Find(HttpContext context) => context.User.Identity as Caller;

    /// <summary>For a route that requires a role.</summary>
    public static Caller Of(HttpContext context) => Find(context)!;

    /// <summary>The cluster's jobs, as the request's caller may change them.</summary>
    public static JobClient JobsFor(HttpContext context)
    {
        Caller caller = Of(context);
        IGrainFactory grains = context.RequestServices.GetRequiredService<IGrainFactory>();
        return new JobClient(new GrainChannel(grains) { Submitter = caller.Name, ActsForAll = caller.Role == Role.Admin });
    }

    /// <summary>Only a worker's token may work: a viewer who could would pass for a trusted worker.</summary>
    public bool Has(Role needed) => role >= needed && (needed >= Role.Viewer || role < Role.Viewer);

    public bool MayChange(string[] submitters) => role == Role.Admin || (role == Role.Submitter && submitters.Contains(tokenName));
}
