using System.Buffers.Binary;
using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Downrun.Grains;
using Downrun.Silo.Startup;
using Microsoft.AspNetCore.Http;

namespace Downrun.Silo.Web.Pages;

/// <summary>
/// Keeps a browser's token, sealed with a key that every silo derives from the cluster's secrets. Browsers send cookies to all ports
/// of a host, so the cookie must not reveal the token. The framework's cookies would need a key ring that the silos share.
/// </summary>
internal sealed class SignInCookie(SiloKeys keys)
{
    private const int NonceBytes = 12;
    private const int TagBytes = 16;
    private const int HeadBytes = NonceBytes + TagBytes + sizeof(long);

    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(7);

    /// <summary>Its own for each cluster, since several may be forwarded to ports of one host.</summary>
    private string Name => $"downrun-{Convert.ToHexStringLower(Derive("cookie name"u8), 0, 4)}";

    public bool IsIn(HttpRequest request) => keys.OwnerToken is not null && request.Cookies.ContainsKey(Name);

    /// <summary>Null if the request has no cookie, or one that is forged or too old.</summary>
    public string? ReadToken(HttpRequest request)
    {
        if (!IsIn(request) || !Base64Url.IsValid(request.Cookies[Name], out int length) || length < HeadBytes)
        {
            return null;
        }

        try
        {
            Span<byte> cookie = Base64Url.DecodeFromChars(request.Cookies[Name]);
            Span<byte> expiry = cookie[(NonceBytes + TagBytes)..HeadBytes];
            byte[] token = new byte[length - HeadBytes];
            using AesGcm cipher = CreateCipher();
            cipher.Decrypt(cookie[..NonceBytes], cookie[HeadBytes..], cookie.Slice(NonceBytes, TagBytes), token, expiry);
            return BinaryPrimitives.ReadInt64BigEndian(expiry) > DateTime.UtcNow.Ticks ? Encoding.UTF8.GetString(token) : null;
        }
        catch (Exception failure) when (failure is CryptographicException or FormatException)
        {
            return null;
        }
    }

    public void Write(HttpContext context, string token)
    {
        byte[] plain = Encoding.UTF8.GetBytes(token);
        Span<byte> cookie = RandomNumberGenerator.GetBytes(HeadBytes + plain.Length);
        Span<byte> expiry = cookie[(NonceBytes + TagBytes)..HeadBytes];
        BinaryPrimitives.WriteInt64BigEndian(expiry, (DateTime.UtcNow + Lifetime).Ticks);
        using AesGcm cipher = CreateCipher();
        cipher.Encrypt(cookie[..NonceBytes], plain, cookie[HeadBytes..], cookie.Slice(NonceBytes, TagBytes), expiry);
        Set(context, Base64Url.EncodeToString(cookie), Lifetime);
    }

    public void Remove(HttpContext context)
    {
        if (IsIn(context.Request))
        {
            Set(context, "", TimeSpan.Zero);
        }
    }

    /// <summary>Without a path it holds for the folder that the browser sees, whatever prefix a proxy has taken off.</summary>
    private void Set(HttpContext context, string value, TimeSpan lifetime) => context.Response.Cookies.Append(Name, value, new()
    {
        Path = null,
        MaxAge = lifetime,
        HttpOnly = true,
        SameSite = SameSiteMode.Lax,
        Secure = context.Request.IsHttps || $"{context.Request.Headers.Origin}".StartsWith("https:", StringComparison.Ordinal),
    });

    private AesGcm CreateCipher() => new(Derive("cookie key"u8), TagBytes);

    private byte[] Derive(ReadOnlySpan<byte> purpose) => HMACSHA256.HashData(
        Encoding.UTF8.GetBytes(keys.OwnerToken ?? throw new JobException(JobProblem.Unreachable, "The silo is still starting.")), purpose);
}
