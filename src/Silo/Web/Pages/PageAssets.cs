using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Downrun.Silo.Web.Pages;

/// <summary>The page's one style sheet and one script, and the policy under which a browser loads and runs nothing else.</summary>
internal static class PageAssets
{
    public static string Sheet { get; } = Read("page.css");

    public static string Script { get; } = Read("page.js");

    private static string SecurityPolicy { get; } =
        $"default-src 'none'; style-src 'sha256-{Hash(Sheet)}'; script-src 'sha256-{Hash(Script)}'; img-src data:; connect-src 'self'; "
        + "base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

    /// <summary>Nothing of the response is cached, framed or run by a browser.</summary>
    public static void Protect(HttpResponse response)
    {
        response.Headers.ContentSecurityPolicy = SecurityPolicy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
    }

    /// <summary>A browser hashes the text after it has made all line endings alike.</summary>
    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(PageAssets).Assembly.GetManifestResourceStream(typeof(PageAssets), name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string Hash(string text) => Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
}
