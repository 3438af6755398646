using System.Security.Claims;
using System.Text;
using System.Text.Encodings.Web;
using Downrun.Hosting.Tokens;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Tokens;
using Downrun.Silo.Web.Api;
using Downrun.Silo.Web.Pages;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace Downrun.Silo.Web;

/// <summary>Finds the <see cref="Caller"/> of a request from its token: a bearer's, a browser's cookie, or a password.</summary>
internal sealed class TokenAuthentication(
    SignInCookie cookie, IOptionsMonitor<AuthenticationSchemeOptions> options, ILoggerFactory logging)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, logging, UrlEncoder.Default)
{
    public const string SchemeName = "token";

    private bool IsApi => Request.Path.StartsWithSegments(ApiRoutes.Prefix);

    private bool IsReading => HttpMethods.IsGet(Request.Method) || HttpMethods.IsHead(Request.Method);

    /// <summary>Not by <c>AddAuthentication</c>, which would also write keys for cookies into the user's home.</summary>
    public static void AddTo(IServiceCollection services)
    {
        services.AddTransient<TokenAuthentication>().AddAuthenticationCore(authentication =>
        {
            authentication.AddScheme<TokenAuthentication>(SchemeName, null);
            authentication.DefaultScheme = SchemeName;
        });
        AuthorizationBuilder policies = services.AddAuthorizationBuilder();
        foreach (Role role in Enum.GetValues<Role>())
        {
            policies.AddPolicy(
                EnumNames.Of(role), policy => policy.RequireAssertion(asked => (asked.User.Identity as Caller)?.Has(role) == true));
        }
    }

    /// <summary>The name of the role that the route requires; null if it is open to all.</summary>
    public static string? RoleOf(IEnumerable<object>? metadata) => metadata?.OfType<IAuthorizeData>().LastOrDefault()?.Policy;

    /// <summary>Null if the token is unknown.</summary>
    public static async Task<Caller?> FindCallerAsync(HttpContext context, string token)
    {
        TokenDirectory tokens = context.RequestServices.GetRequiredService<TokenDirectory>();
        return context.RequestServices.GetRequiredService<FixedTokens>().FindCaller(token)
            ?? (token.Length > 0 && await tokens.FindAsync(TokenStore.HashOf(token)) is { } stored
                ? new Caller(stored.Role, stored.Name, token)
                : null);
    }

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync() =>
        RoleOf(Context.GetEndpoint()?.Metadata) is not null && await FindCallerAsync(Context, GivenToken()) is { } caller
            ? AuthenticateResult.Success(new AuthenticationTicket(new ClaimsPrincipal(caller), SchemeName))
            : AuthenticateResult.NoResult();

    protected override async Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        // A browser is shown the screen for signing in, and must not ask for a password itself.
        bool wantsBearer = IsApi || Visit.IsFromBrowser(Request);
        Response.Headers.WWWAuthenticate = wantsBearer ? "Bearer realm=\"Downrun\"" : "Basic realm=\"Downrun\", charset=\"UTF-8\"";
        string detail = GivenToken().Length > 0 ? "The token is unknown, or was revoked."
            : IsApi ? "This needs a token, in the header 'Authorization: Bearer TOKEN'."
            : "Give a token as the password, with any user name, or as a bearer token.";
        detail += " The owner's is in owner.token in a silo's data folder.";
        await Problems.NotAllowed(StatusCodes.Status401Unauthorized, detail).ExecuteAsync(Context);
    }

    protected override Task HandleForbiddenAsync(AuthenticationProperties properties)
    {
        string detail =
            $"This needs the role {RoleOf(Context.GetEndpoint()?.Metadata)}, and the token is a {EnumNames.Of(Caller.Of(Context).Role)}'s.";
        return Problems.NotAllowed(StatusCodes.Status403Forbidden, detail).ExecuteAsync(Context);
    }

    private static string PasswordIn(string basic)
    {
        byte[] decoded = new byte[basic.Length];
        bool isBase64 = Convert.TryFromBase64String(basic, decoded, out int length);
        return isBase64 && Encoding.UTF8.GetString(decoded, 0, length).Split(':', 2) is [_, var password] ? password : "";
    }

    /// <summary>
    /// A browser may add its cookie or password to requests that other sites cause, so those change nothing through the API.
    /// </summary>
    private string GivenToken() => Request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries) switch
    {
        [var scheme, var bearer] when scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase) => bearer,
        _ when IsApi && !IsReading => "",
        _ when cookie.ReadToken(Request) is string signedIn => signedIn,
        [var scheme, var basic] when scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase) => PasswordIn(basic),
        _ => "",
    };
}

internal static class RoleConventions
{
    /// <summary>The route needs this role or a higher one.</summary>
    public static TBuilder RequireRole<TBuilder>(this TBuilder route, Role role)
        where TBuilder : IEndpointConventionBuilder => route.RequireAuthorization(EnumNames.Of(role));
}
