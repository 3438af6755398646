using Downrun.Hosting.Tokens;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Downrun.Silo.Web.Pages;

/// <summary>One request for a screen: who looks, and from where.</summary>
internal sealed class Visit(HttpContext context)
{
    /// <summary>The page's script sends it when it asks for news.</summary>
    private const string UpdateHeader = "Downrun-Update";

    /// <summary>Null for one who has not signed in.</summary>
    public Caller? Caller => Caller.Find(context);

    public bool MaySubmit => Caller?.Role >= Role.Submitter;

    public bool MaySignOut => context.RequestServices.GetRequiredService<SignInCookie>().IsIn(context.Request);

    public bool IsUpdate => context.Request.Headers.ContainsKey(UpdateHeader);

    /// <summary>
    /// The way up to the list of jobs. All links start with it, so that they also hold behind a proxy that adds a prefix.
    /// </summary>
    public string Root => "./" + string.Concat(Enumerable.Repeat("../", Math.Max($"{context.Request.Path}".Count('/') - 1, 0)));

    /// <summary>Some HTTP libraries ask for HTML by default, and some call themselves Mozilla, but only browsers do both.</summary>
    public static bool IsFromBrowser(HttpRequest request) =>
        $"{request.Headers.Accept}".Contains("text/html", StringComparison.Ordinal)
        && $"{request.Headers.UserAgent}".StartsWith("Mozilla/", StringComparison.Ordinal);

    public static async Task ShowAsync<TScreen>(HttpContext context, string title, object? shown)
        where TScreen : View
    {
        IServiceProvider services = context.RequestServices;
        var parameters = ParameterView.FromDictionary(new Dictionary<string, object?>
        {
            [nameof(Document.Of)] = (new Visit(context), title, typeof(TScreen), shown),
        });
        await using var renderer = new HtmlRenderer(services, services.GetRequiredService<ILoggerFactory>());
        string html = await renderer.Dispatcher.InvokeAsync(
            async () => (await renderer.RenderComponentAsync<Document>(parameters)).ToHtmlString());
        PageAssets.Protect(context.Response);
        await Results.Content(html, "text/html; charset=utf-8").ExecuteAsync(context);
    }

    /// <summary>After a form, so that reloading does not send it again.</summary>
    public static void Redirect(HttpContext context, string path)
    {
        context.Response.StatusCode = StatusCodes.Status303SeeOther;
        context.Response.Headers.Location = new Visit(context).Root + path;
    }
}
