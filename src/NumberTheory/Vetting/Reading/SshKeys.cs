using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Vetting;

/// <summary>
/// OpenSSH's public keys and certificates: one a line, as in <c>authorized_keys</c> and <c>known_hosts</c>, or in the blocks of RFC 4716.
/// Their bytes are those of RFC 4253, 5656 and 8709.
/// </summary>
internal static partial class SshKeys
{
    private const string Source = "OpenSSH public key";
    private const string CertificateEnding = "-cert-v01@openssh.com";

    public static IEnumerable<ParameterEntry> Find(string text)
    {
        (int line, int counted) = (1, 0);
        foreach (Match key in KeyPattern().Matches(text))
        {
            line += text.AsSpan(counted..key.Index).Count('\n');
            counted = key.Index;
            yield return ParameterEntry.Read(line, () => (Source, Read(key.Groups["type"], key.Groups["bytes"].Value)));
        }
    }

    private static ParameterSet Read(Group statedType, string base64)
    {
        if (statedType.Value.StartsWith("ssh-rsa", StringComparison.Ordinal))
        {
            throw Refusals.Rsa();
        }

        byte[] bytes = new byte[base64.Length];
        var fields = new Fields(Convert.TryFromBase64String(base64, bytes, out int length) ? bytes[..length] : throw Damaged());
        string type = fields.ReadText();
        if (statedType.Success && statedType.Value != type)
        {
            throw new InputException("the line names one type of key, and its bytes another");
        }

        // A certificate has a nonce before its key, and more fields after it. A security key ends in its application.
        bool isCertificate = type.EndsWith(CertificateEnding, StringComparison.Ordinal);
        if (isCertificate)
        {
            fields.Read();
        }

        ParameterSet key = ReadKey(type.Replace(CertificateEnding, "").Replace("@openssh.com", ""), fields);
        return fields.IsAtEnd || isCertificate || type.StartsWith("sk-", StringComparison.Ordinal) ? key : throw Damaged();
    }

    private static ParameterSet ReadKey(string type, Fields fields) => type switch
    {
        "ssh-rsa" => throw Refusals.Rsa(),
        "ssh-ed25519" or "sk-ssh-ed25519" => NamedCurves.WithPublicKey("Ed25519", fields.Read()),
        "ssh-ed448" => NamedCurves.WithPublicKey("Ed448", fields.Read()),
        "ssh-dss" => new GroupParameters(P: fields.ReadNumber(), Q: fields.ReadNumber(), G: fields.ReadNumber())
        {
            IsDsa = true,
            PublicKey = fields.ReadNumber(),
        },
        "ecdsa-sha2-nistp256" or "ecdsa-sha2-nistp384" or "ecdsa-sha2-nistp521" or "sk-ecdsa-sha2-nistp256" =>
            fields.ReadText() is var curve && curve == type.Split('-')[^1]
                ? NamedCurves.WithPublicKey(curve, fields.Read())
                : throw new InputException("the key's type names one curve, and its bytes another"),
        _ => throw new InputException($"vet does not know SSH keys of the type {UserText.Quote(type)}"),
    };

    private static InputException Damaged() => new("the OpenSSH key is damaged or cut short");

    // Options or hosts may stand before a line's type, and a comment after its bytes. A block's headers hold a colon, and may go on.
    [GeneratedRegex(
        @"^[ \t]*(?:[^#\s](?:[^""\n]|""[^""\n]*"")*?[ \t])??"
        + @"(?<type>(?:sk-)?(?:ssh-(?:rsa|dss|ed\d+|xmss)|ecdsa-sha2-)[\w@.-]*)[ \t]+(?<bytes>\S+)"
        + @"|^---- BEGIN SSH2 PUBLIC KEY ----\n(?:[^:\n]*:(?:.*\\\n)*.*\n)*(?<bytes>[^-]*)",
        RegexOptions.Multiline | RegexOptions.NonBacktracking)]
    private static partial Regex KeyPattern();

    /// <summary>Strings of bytes, each after its length.</summary>
    private sealed class Fields(byte[] bytes)
    {
        private int _position;

        public bool IsAtEnd => _position == bytes.Length;

        public byte[] Read()
        {
            int start = _position + sizeof(uint);
            if (!BinaryPrimitives.TryReadUInt32BigEndian(bytes.AsSpan(_position), out uint length) || length > bytes.Length - start)
            {
                throw Damaged();
            }

            _position = start + (int)length;
            return bytes[start.._position];
        }

        public string ReadText() => Encoding.ASCII.GetString(Read());

        public BigInteger ReadNumber() => Der.Limit(new BigInteger(Read(), isBigEndian: true));
    }
}
