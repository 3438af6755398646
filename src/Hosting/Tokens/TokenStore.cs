using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Downrun.Grains;
using Downrun.Hosting.Storage;

namespace Downrun.Hosting.Tokens;

/// <param name="Name">Jobs belong to the name, so they pass to a new token that takes it.</param>
/// <param name="Role">What it allows.</param>
/// <param name="Hash">In hex.</param>
/// <param name="Created">In UTC.</param>
internal sealed record StoredToken(string Name, Role Role, string Hash, DateTime Created);

/// <summary>The tokens of a cluster, as hashes.</summary>
internal sealed class TokenStore(JobDatabase database)
{
    private const int RandomBytes = 32;
    private const int LongestName = 64;

    /// <summary>A token has 256 random bits, so its hash needs neither salt nor stretching.</summary>
    public static string HashOf(string token) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    public static string NewToken() => "downrun_" + Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(RandomBytes));

    public static void CheckName(string name)
    {
        if (name is not [not '-', ..] || name.Length > LongestName
            || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || "._@-".Contains(letter)))
        {
            throw JobException.Refused(
                $"A token's name has 1 to {LongestName} letters, digits and the signs . _ @ -, and does not begin with a dash.");
        }
    }

    /// <summary>Returns the token, which cannot be had again.</summary>
    public async Task<string> CreateAsync(string name, Role role)
    {
        CheckName(name);
        string token = NewToken();
        const string Insert = "INSERT INTO downrun_tokens VALUES (@p0, @p1, @p2, @p3) ON CONFLICT DO NOTHING RETURNING 1";
        return await database.ExecuteAsync(Insert, name, role, HashOf(token), DateTime.UtcNow.Ticks)
            ? token
            : throw JobException.Refused(
                $"There is a token named {name} already. To replace it, run 'downrun-silo revoke-token {name}' first.");
    }

    public async Task RevokeAsync(string name)
    {
        CheckName(name);
        if (!await database.ExecuteAsync("DELETE FROM downrun_tokens WHERE name = @p0 RETURNING 1", name))
        {
            throw JobException.Refused($"{database.Name} has no token named {name}.");
        }
    }

    /// <summary>By name.</summary>
    public async Task<StoredToken[]> ListAsync()
    {
        List<StoredToken> tokens = await database.QueryAsync(
            "SELECT name, role, hash, created FROM downrun_tokens",
            row => new StoredToken(
                row.GetString(0), (Role)row.GetInt32(1), row.GetString(2), new DateTime(row.GetInt64(3), DateTimeKind.Utc)));
        return [.. tokens.Where(token => Enum.IsDefined(token.Role)).OrderBy(token => token.Name, StringComparer.Ordinal)];
    }
}
