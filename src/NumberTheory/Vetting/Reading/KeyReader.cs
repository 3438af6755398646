using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Vetting;

/// <summary>Takes the parameters and the public value out of keys and certificates. A private value is passed over.</summary>
internal static class KeyReader
{
    private const string Pkcs3Key = "1.2.840.113549.1.3.1";
    private const string X942Key = "1.2.840.10046.2.1";
    private const string DsaKey = "1.2.840.10040.4.1";
    private const string CurveKey = "1.2.840.10045.2.1";
    private const string EcdhKey = "1.3.132.1.12";
    private const string EcmqvKey = "1.3.132.1.13";
    private const string Sm2Key = "1.2.156.10197.1.301";
    private const string RsaFamily = "1.2.840.113549.1.1.";
    private const string CommonNameOid = "2.5.4.3";

    /// <summary>The bound of RFC 5280.</summary>
    private const int LongestCommonName = 64;

    /// <summary>X.509's SubjectPublicKeyInfo.</summary>
    public static ParameterSet ReadPublicKey(AsnReader reader)
    {
        AsnReader members = reader.ReadSequence();
        (string algorithm, ParameterSet parameters) = ReadAlgorithm(members);
        byte[] key = members.ReadKeyBytes();
        members.ThrowIfNotEmpty();
        return WithPublicKey(algorithm, parameters, key);
    }

    /// <summary>PKCS #8, which in its second version may end in the public key.</summary>
    public static ParameterSet ReadPrivateKey(AsnReader reader)
    {
        AsnReader members = reader.ReadSequence();
        members.ReadInteger();
        (string algorithm, ParameterSet parameters) = ReadAlgorithm(members);
        if (IsCurveAlgorithm(algorithm))
        {
            parameters = ReadCurvePrivateKey(Der.Open(members.ReadOctetString()), (CurveParameters)parameters);
        }
        else
        {
            members.Skip();
            parameters = parameters with { LacksPublicKey = true };
        }

        members.SkipOptional(Der.Context(0));
        if (members.HasData)
        {
            byte[] key = members.ReadKeyBytes(Der.Context(1));
            bool hasOtherKey = parameters is CurveParameters { PublicKey: byte[] inner } && !inner.SequenceEqual(key);
            parameters = hasOtherKey ? throw Contradiction("public keys") : WithPublicKey(algorithm, parameters, key);
        }

        members.ThrowIfNotEmpty();
        return parameters;
    }

    /// <summary>SEC 1's ECPrivateKey: a version, the secret, perhaps the curve, and perhaps the public key.</summary>
    /// <param name="outer">The curve that a structure around it has named.</param>
    public static CurveParameters ReadCurvePrivateKey(AsnReader reader, CurveParameters? outer)
    {
        AsnReader members = reader.ReadSequence();
        members.ReadInteger();
        members.Skip();
        CurveParameters? inner = members.NextIs(Der.Context(0)) ? CurveReader.Read(members.ReadSequence(Der.Context(0))) : null;
        byte[]? key = members.HasData ? members.ReadSequence(Der.Context(1)).ReadKeyBytes() : null;
        members.ThrowIfNotEmpty();
        if (inner is not null && outer is not null && !NamedCurves.AreSame(inner, outer))
        {
            throw Contradiction("curves");
        }

        return (outer ?? inner ?? throw Refusals.NoParameters()) with { PublicKey = key, LacksPublicKey = key is null };
    }

    public static ParameterSet ReadCertificate(AsnReader reader)
    {
        AsnReader signed = reader.ReadSequence().ReadSequence();
        signed.SkipOptional(Der.Context(0));

        // The serial number, the signature's algorithm, the issuer and the validity.
        signed.Skip(4);
        ReadOnlyMemory<byte> subject = signed.ReadEncodedValue();
        try
        {
            return ReadPublicKey(signed);
        }
        catch (InputException refusal) when (CommonName(subject) is string name)
        {
            throw new InputException($"the certificate of \"{name}\": {refusal.Message}");
        }
    }

    /// <summary>OpenSSL's certificate that is followed by what it is trusted for.</summary>
    public static ParameterSet ReadTrustedCertificate(AsnReader reader)
    {
        ParameterSet key = ReadCertificate(reader);
        reader.SkipOptional(Asn1Tag.Sequence);
        return key;
    }

    /// <summary>PKCS #10, in which a version and the subject stand before the key.</summary>
    public static ParameterSet ReadRequest(AsnReader reader)
    {
        AsnReader signed = reader.ReadSequence().ReadSequence();
        signed.Skip(2);
        return ReadPublicKey(signed);
    }

    /// <summary>Tells the certificates of a bundle apart. Null if the subject has none that can be read.</summary>
    private static string? CommonName(ReadOnlyMemory<byte> subject)
    {
        try
        {
            string? name = new X500DistinguishedName(subject.Span).EnumerateRelativeDistinguishedNames()
                .FirstOrDefault(part => !part.HasMultipleElements && part.GetSingleElementType().Value == CommonNameOid)
                ?.GetSingleElementValue();
            return name is null ? null : UserText.Printable(name[..Math.Min(name.Length, LongestCommonName)]);
        }
        catch (CryptographicException)
        {
            return null;
        }
    }

    private static bool IsCurveAlgorithm(string oid) => oid is CurveKey or EcdhKey or EcmqvKey or Sm2Key;

    private static (string Oid, ParameterSet Parameters) ReadAlgorithm(AsnReader reader)
    {
        AsnReader members = reader.ReadSequence();
        string oid = members.ReadObjectIdentifier();
        bool hasParameters = members.HasData && !members.NextIs(Asn1Tag.Null);
        ParameterSet parameters = oid switch
        {
            _ when oid.StartsWith(RsaFamily, StringComparison.Ordinal) => throw Refusals.Rsa(),
            _ when FixedCurve.Find(oid) is FixedCurve curve => curve.Parameters,
            Pkcs3Key or X942Key or DsaKey or CurveKey when !hasParameters => throw Refusals.NoParameters(),
            Pkcs3Key => GroupReader.ReadPkcs3(members),
            X942Key => GroupReader.ReadX942(members),
            DsaKey => GroupReader.ReadDsa(members),
            _ when IsCurveAlgorithm(oid) => CurveReader.Read(members),
            _ => throw new InputException($"vet does not know keys of the algorithm {oid}"),
        };
        members.ThrowIfNotEmpty();
        return (oid, parameters);
    }

    private static ParameterSet WithPublicKey(string algorithm, ParameterSet parameters, byte[] key)
    {
        if (parameters is CurveParameters curve)
        {
            return curve with { PublicKey = FixedCurve.Find(algorithm)?.Translate(key) ?? key, LacksPublicKey = false };
        }

        AsnReader reader = Der.Open(key);
        BigInteger value = reader.ReadNumber();
        reader.ThrowIfNotEmpty();
        return (GroupParameters)parameters with { PublicKey = value, LacksPublicKey = false };
    }

    private static InputException Contradiction(string what) => new($"the private key states two different {what}");
}
