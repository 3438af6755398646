using Microsoft.AspNetCore.Http;

namespace Downrun.Silo.Web.Pages;

/// <summary>Shows a browser a screen wherever a program gets problem details in JSON.</summary>
internal sealed class ProblemPages : IProblemDetailsService
{
    public async ValueTask WriteAsync(ProblemDetailsContext context)
    {
        if (!await TryWriteAsync(context))
        {
            await context.HttpContext.Response.WriteAsJsonAsync(context.ProblemDetails, options: null, "application/problem+json");
        }
    }

    public async ValueTask<bool> TryWriteAsync(ProblemDetailsContext context)
    {
        HttpContext http = context.HttpContext;
        if (!Visit.IsFromBrowser(http.Request))
        {
            return false;
        }

        // A page that answers a form is never asked for again by itself.
        int status = http.Response.StatusCode;
        bool mayPass = status is StatusCodes.Status503ServiceUnavailable or StatusCodes.Status429TooManyRequests;
        string title = mayPass ? "Not now" : status == StatusCodes.Status404NotFound ? "Not found" : "That did not work";
        string detail = context.ProblemDetails.Detail ?? "There is no page at this address.";
        await (status == StatusCodes.Status401Unauthorized
            ? SignIn.AskAsync(http)
            : Visit.ShowAsync<ProblemScreen>(http, title, (title, detail, mayPass && HttpMethods.IsGet(http.Request.Method))));
        return true;
    }
}
