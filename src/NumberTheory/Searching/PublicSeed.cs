using System.Security.Cryptography;
using System.Text;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Searching;

/// <summary>The text that a generated group or curve starts from. The manual states the rule, so it must never change.</summary>
internal static class PublicSeed
{
    private const int LongestSeed = 1000;

    /// <exception cref="InputException">It is empty or too long.</exception>
    public static string Check(string seed) =>
        seed.Length is > 0 and <= LongestSeed ? seed : throw new InputException($"a seed has from 1 to {LongestSeed} characters");

    /// <summary>A number below 2^(bits − 2), for a prime of that length.</summary>
    public static BigInteger Number(int bits, string seed)
    {
        int randomBits = bits - 2;
        int blocks = (randomBits / SHA256.HashSizeInBits) + 1;
        byte[] bytes = [.. Enumerable.Range(0, blocks).SelectMany(Hash)];
        return new BigInteger(bytes, isUnsigned: true, isBigEndian: true) >> ((8 * bytes.Length) - randomBits);

        byte[] Hash(int counter) => SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{bits}:{counter}:{seed}")));
    }
}
