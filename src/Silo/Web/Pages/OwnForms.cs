using System.Security.Cryptography;
using System.Text;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Downrun.Silo.Web.Pages;

/// <summary>Reads a form, unless another site has made the browser send it.</summary>
internal static class OwnForms
{
    public const string KeyField = "key";

    /// <summary>Files stay in memory, since a silo may have no folder for temporary ones.</summary>
    private static readonly FormOptions Options = new() { MemoryBufferThreshold = ApiJson.MostBodyBytes };

    public static async Task<IFormCollection> ReadAsync(HttpContext context)
    {
        IFormCollection form = await ReadWithoutKeyAsync(context);
        byte[] givenKey = Encoding.UTF8.GetBytes($"{form[KeyField]}");
        byte[] ownKey = Encoding.UTF8.GetBytes(Caller.Of(context).FormKey);
        return CryptographicOperations.FixedTimeEquals(givenKey, ownKey) ? form : throw Foreign();
    }

    /// <summary>For a visitor who may have no token, and so no key.</summary>
    public static async Task<IFormCollection> ReadWithoutKeyAsync(HttpContext context)
    {
        HttpRequest request = context.Request;
        bool isFromHere = request.Headers["Sec-Fetch-Site"] is [] or ["same-origin"];
        try
        {
            return isFromHere && request.HasFormContentType
                ? await request.ReadFormAsync(Options, context.RequestAborted)
                : throw Foreign();
        }
        catch (Exception failure) when (failure is InvalidDataException or (IOException and not BadHttpRequestException))
        {
            throw new BadHttpRequestException($"The form cannot be read. {failure.Message}");
        }
    }

    private static JobException Foreign() =>
        new(JobProblem.NotAllowed, "The form did not come from this cluster's page, so nothing was done.");
}
