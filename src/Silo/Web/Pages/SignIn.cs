using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Web.Pages;

/// <summary>Signing in and out.</summary>
/// <param name="Next">Where the visitor wanted to go, from the root.</param>
/// <param name="Refusal">Why the last token was not taken.</param>
internal sealed record SignIn(string Next, string? Refusal = null)
{
    /// <summary>In place of the screen that was asked for.</summary>
    public static Task AskAsync(HttpContext context)
    {
        HttpRequest request = context.Request;
        bool canReturn = HttpMethods.IsGet(request.Method) && request.Path != "/sign-in";
        return new SignIn(canReturn ? $"{request.Path}{request.QueryString}".TrimStart('/') : "").ShowAsync(context);
    }

    public static async Task PostAsync(HttpContext context)
    {
        IFormCollection form = await OwnForms.ReadWithoutKeyAsync(context);
        string token = $"{form["token"]}".Trim(), next = $"{form["next"]}";
        next = next.AsSpan().ContainsAnyExceptInRange('!', '~') ? "" : next;
        if (await TokenAuthentication.FindCallerAsync(context, token) is null)
        {
            context.Response.StatusCode = StatusCodes.Status401Unauthorized;
            await new SignIn(next, "This token is unknown, or was revoked.").ShowAsync(context);
            return;
        }

        context.RequestServices.GetRequiredService<SignInCookie>().Write(context, token);
        Visit.Redirect(context, next);
    }

    /// <summary>It needs no role, so that it also works with a revoked token, and while the database is down.</summary>
    public static async Task SignOutAsync(HttpContext context)
    {
        await OwnForms.ReadWithoutKeyAsync(context);
        context.RequestServices.GetRequiredService<SignInCookie>().Remove(context);
        Visit.Redirect(context, "");
    }

    private Task ShowAsync(HttpContext context) => Visit.ShowAsync<SignInScreen>(context, "Sign in", this);
}
