using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Work;
using Downrun.Silo.Storage;

namespace Downrun.Silo.Tokens;

/// <param name="Name">Jobs belong to the name, so they pass to a new token that takes it.</param>
/// <param name="Role">What it allows.</param>
/// <param name="Hash">In hex; empty once the token is revoked.</param>
/// <param name="Created">In UTC.</param>
internal sealed record StoredToken(string Name, Role Role, string Hash, DateTime Created)
{
    public bool IsRevoked => Hash.Length == 0;
}

/// <summary>
/// The tokens of a cluster, as hashes among its rows. Those need no new schema, so older versions still open the database.
/// </summary>
internal sealed class TokenStore(JobDatabase database)
{
    private const int FormatVersion = 1;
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
            throw Refuse($"A token's name has 1 to {LongestName} letters, digits and the signs . _ @ -, and does not begin with a dash.");
        }
    }

    /// <summary>Returns the token, which cannot be had again.</summary>
    public async Task<string> CreateAsync(string name, Role role)
    {
        CheckName(name);
        string token = NewToken();
        byte[]? old = await database.ReadAsync(RowNames.TokenOwner(name), RowNames.Token);
        bool isFree = old is null || Decode(name, old).IsRevoked;
        return isFree && await SwapAsync(old, new StoredToken(name, role, HashOf(token), DateTime.UtcNow))
            ? token
            : throw Refuse($"There is a token named {name} already. To replace it, run 'downrun-silo revoke-token {name}' first.");
    }

    public async Task RevokeAsync(string name)
    {
        CheckName(name);
        byte[] old;
        do
        {
            old = await database.ReadAsync(RowNames.TokenOwner(name), RowNames.Token)
                ?? throw Refuse($"{database.Name} has no token named {name}.");
        }
        while (!await SwapAsync(old, Decode(name, old) with { Hash = "" }));
    }

    /// <summary>By name, with the revoked ones.</summary>
    public async Task<StoredToken[]> ListAsync()
    {
        string prefix = RowNames.TokenOwner("");
        IReadOnlyList<(string Id, byte[] Content)> rows = await database.ReadAllAsync(RowNames.Token, prefix);
        return [.. rows.Select(row => Decode(row.Id[prefix.Length..], row.Content)).OrderBy(token => token.Name, StringComparer.Ordinal)];
    }

    private static JobException Refuse(string reason) => new(JobProblem.Refused, reason);

    /// <summary>A row that cannot be read opens nothing.</summary>
    private static StoredToken Decode(string name, byte[] row)
    {
        try
        {
            var reader = new WireReader(row);
            return reader.ReadInt() == FormatVersion && (Role)reader.ReadInt() is var role && Enum.IsDefined(role)
                ? new StoredToken(name, role, reader.ReadString(), new DateTime(reader.ReadLong(), DateTimeKind.Utc))
                : throw new InvalidDataException();
        }
        catch (Exception failure) when (failure is InvalidDataException or ArgumentOutOfRangeException)
        {
            return new StoredToken(name, Role.Viewer, "", default);
        }
    }

    private Task<bool> SwapAsync(byte[]? old, StoredToken token) =>
        database.SwapAsync(RowNames.TokenOwner(token.Name), RowNames.Token, old, WireWriter.Encode(writer =>
        {
            writer.WriteInt(FormatVersion);
            writer.WriteInt((int)token.Role);
            writer.WriteString(token.Hash);
            writer.WriteLong(token.Created.Ticks);
        }));
}
