using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Arithmetic.Sieving;

/// <summary>The residues of one integer modulo many primes below 2^50, for one thread.</summary>
internal sealed class WordResidues
{
    /// <summary>One long division by a product of this many limbs serves all the primes in it.</summary>
    private const int GroupLimbs = 8;

    /// <summary>A power of a small prime is raised modulo each prime, and not divided, once it is this long.</summary>
    private const int SmallestPowerBits = 1 << 14;
    private const int LargestPowerBase = 1000;

    // Rough costs, for choosing how deep to sieve.
    private const double SecondsPerPrime = 2e-8;
    private const double SecondsPerLimb = 3e-10;
    private const double SecondsPerPower = 1.2e-7;

    private readonly bool _isNegative;
    private readonly List<(int Prime, int Exponent)> _powers = [];
    private readonly ulong[] _limbs;
    private readonly ulong[] _quotient;

    public WordResidues(BigInteger value)
    {
        _isNegative = value.Sign < 0;
        value = BigInteger.Abs(value);
        foreach (int prime in value.GetBitLength() < SmallestPowerBits ? [] : SmallPrimes.Between(2, LargestPowerBase))
        {
            (int exponent, BigInteger rest) = Big.RemoveFactor(value, prime);
            if (value.GetBitLength() - rest.GetBitLength() >= SmallestPowerBits)
            {
                _powers.Add((prime, exponent));
                value = rest;
            }
        }

        _limbs = new ulong[Math.Max((value.GetBitLength() + 63) / 64, 1)];
        _quotient = new ulong[_limbs.Length];
        Limbs.FromBigInteger(value, _limbs);
    }

    /// <summary>A rough time for one residue.</summary>
    public double Seconds => (_limbs.Length == 1 ? 0 : SecondsFor(64L * _limbs.Length)) + (_powers.Count * SecondsPerPower);

    /// <summary>The same for a number of the given number of bits that is no power.</summary>
    public static double SecondsFor(long bits) => SecondsPerPrime + (bits / 64 * SecondsPerLimb);

    /// <summary>Writes the residue in [0, p) for each prime p.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(ReadOnlySpan<long> primes, Span<long> residues)
    {
        if (_limbs.Length <= GroupLimbs)
        {
            DivideEach(_limbs, primes, residues);
        }
        else
        {
            for (int done = 0; done < primes.Length;)
            {
                done += DivideGroup(primes[done..], residues[done..]);
            }
        }

        for (int i = 0; i < primes.Length && (_isNegative || _powers.Count > 0); i++)
        {
            var modulus = new WordModulus(primes[i]);
            foreach ((int prime, int exponent) in _powers)
            {
                residues[i] = modulus.Multiply(residues[i], modulus.Power(prime % primes[i], exponent));
            }

            residues[i] = _isNegative ? modulus.Negate(residues[i]) : residues[i];
        }
    }

    /// <summary>Deals with as many of the first primes as fill a group, and returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int DivideGroup(ReadOnlySpan<long> primes, Span<long> residues)
    {
        Span<ulong> product = stackalloc ulong[GroupLimbs];
        Span<ulong> rest = stackalloc ulong[GroupLimbs];
        (product[0], int length, int count) = (1, 1, 0);
        for (; count < primes.Length && length < GroupLimbs; count++)
        {
            ulong carry = 0;
            for (int i = 0; i < length; i++)
            {
                ulong high = Math.BigMul(product[i], (ulong)primes[count], out ulong low);
                product[i] = low + carry;
                carry = high + (product[i] < low ? 1UL : 0);
            }

            product[length] = carry;
            length += carry == 0 ? 0 : 1;
        }

        Limbs.DivRem(_limbs, product[..length], _quotient.AsSpan(0, _limbs.Length - length + 1), rest[..length]);
        DivideEach(rest[..length], primes[..count], residues);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DivideEach(ReadOnlySpan<ulong> number, ReadOnlySpan<long> primes, Span<long> residues)
    {
        for (int i = 0; i < primes.Length; i++)
        {
            ulong prime = (ulong)primes[i];
            ulong rest = number[0] < prime ? number[0] : number[0] % prime;
            if (number.Length > 1)
            {
                Limbs.DivRem(number, new ReadOnlySpan<ulong>(in prime), _quotient.AsSpan(0, number.Length), new Span<ulong>(ref rest));
            }

            residues[i] = (long)rest;
        }
    }
}
