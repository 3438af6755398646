using System.Security.Cryptography;
using System.Text;
using Downrun.Hosting.Tokens;
using Downrun.Silo.Startup;

namespace Downrun.Silo.Web;

/// <summary>The tokens that a silo knows without asking its database: the owner's, and the status token.</summary>
internal sealed class FixedTokens(SiloSettings settings, SiloKeys keys)
{
    /// <summary>No stored token can have this name.</summary>
    public const string OwnerName = "(owner)";

    public Caller? FindCaller(string token) =>
        Matches(token, keys.OwnerToken) ? new Caller(Role.Admin, OwnerName, token)
        : Matches(token, settings.StatusToken) ? new Caller(Role.Viewer)
        : null;

    private static bool Matches(string given, string? known) =>
        known is not null && CryptographicOperations.FixedTimeEquals(Hash(known), Hash(given));

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
