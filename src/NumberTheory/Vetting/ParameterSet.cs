using Downrun.NumberTheory.Proving.Ecpp;

namespace Downrun.NumberTheory.Vetting;

/// <summary>What a file claims about a group of prime order q. None of it has been checked.</summary>
internal abstract record ParameterSet
{
    /// <summary>It comes from a private key that does not store its public value.</summary>
    public bool LacksPublicKey { get; init; }
}

/// <summary>The subgroup that G generates among the units modulo P. Without a Q, P is claimed to be a safe prime.</summary>
internal sealed record GroupParameters(BigInteger P, BigInteger G, BigInteger? Q = null) : ParameterSet
{
    /// <summary>For signatures, and not for Diffie–Hellman.</summary>
    public bool IsDsa { get; init; }

    /// <summary>X9.42's j, which is claimed to be (p − 1)/q.</summary>
    public BigInteger? Cofactor { get; init; }

    /// <summary>The length in bits that PKCS #3 parameters ask of private keys.</summary>
    public BigInteger? PrivateKeyBits { get; init; }

    public BigInteger? PublicKey { get; init; }

    /// <summary>For a line of a <c>moduli</c> file, whether sshd would use it.</summary>
    public Check? SshdCheck { get; init; }
}

/// <summary>
/// The curve y² = x³ + Ax + B modulo a prime, or y² + xy = x³ + Ax² + B over a binary field, where a number stands for the
/// polynomial whose coefficients are its bits. Points are in the encoding of SEC 1.
/// </summary>
/// <param name="Modulus">The prime, or the binary field's polynomial.</param>
internal sealed record CurveParameters(BigInteger Modulus, BigInteger A, BigInteger B, byte[] BasePoint, BigInteger Q, BigInteger? Cofactor)
    : ParameterSet
{
    public bool IsBinary { get; init; }

    /// <summary>The standard's name for it, where the file gives only that.</summary>
    public string? Name { get; init; }

    public byte[]? PublicKey { get; init; }

    public BigInteger FieldSize => IsBinary ? BigInteger.One << (int)(Modulus.GetBitLength() - 1) : Modulus;

    public int BytesPerCoordinate => (int)(((FieldSize - 1).GetBitLength() + 7) / 8);

    /// <summary>A field element in the encoding of SEC 1, for a number that is not negative.</summary>
    public byte[] BytesOf(BigInteger element)
    {
        byte[] digits = element.ToByteArray(isUnsigned: true, isBigEndian: true);
        return [.. new byte[Math.Max(BytesPerCoordinate - digits.Length, 0)], .. digits];
    }
}
