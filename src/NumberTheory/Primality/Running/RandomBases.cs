using System.Buffers.Binary;
using System.Security.Cryptography;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// Bases that whoever chose the number cannot have foreseen: a seed from the system, stretched by HMAC-SHA-256 on a counter.
/// </summary>
internal sealed class RandomBases
{
    public const int SeedBytes = 32;

    // With this many spare bytes, a remainder is uniform to within 2^−256.
    private const int SpareBytes = 32;

    private readonly byte[] _seed = [];
    private readonly SeededRandom? _legacy;
    private long _blocks;

    public RandomBases(byte[] seed) => _seed = seed;

    /// <summary>For a test that release 1.0.0 began, whose checkpoints follow from a seed of 64 bits.</summary>
    public RandomBases(ulong seed) => _legacy = new SeededRandom(seed);

    /// <summary>The most that an error bound may claim, however many bases are drawn: half the bits of the seed.</summary>
    public int StrengthBits => 8 * (_legacy is null ? _seed.Length : sizeof(ulong)) / 2;

    /// <summary>A base from 2 to n − 2, for n ≥ 4.</summary>
    public BigInteger Next(BigInteger n) => 2 + (_legacy?.Below(n - 3) ?? Below(n - 3));

    private BigInteger Below(BigInteger bound)
    {
        const int BlockBytes = HMACSHA256.HashSizeInBytes;
        byte[] bytes = new byte[(((bound.GetByteCount() + SpareBytes) / BlockBytes) + 1) * BlockBytes];
        Span<byte> counter = stackalloc byte[sizeof(long)];
        for (int at = 0; at < bytes.Length; at += BlockBytes)
        {
            BinaryPrimitives.WriteInt64LittleEndian(counter, _blocks++);
            HMACSHA256.HashData(_seed, counter, bytes.AsSpan(at));
        }

        return Big.Mod(new BigInteger(bytes, isUnsigned: true), bound);
    }
}
