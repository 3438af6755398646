using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.ComplexMultiplication;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>The signed primes that are squares modulo N, by magnitude. The list grows on demand.</summary>
internal sealed class SignedPrimes(BigInteger n)
{
    /// <summary>N is divided once for all the primes of a block of this many integers.</summary>
    private const int BlockLength = 256;

    private readonly List<int> _primes = [];
    private int _examined;

    public int this[int index]
    {
        get
        {
            while (_primes.Count <= index)
            {
                ExamineBlock();
            }

            return _primes[index];
        }
    }

    public int[] First(int count) => [.. Enumerable.Range(0, count).Select(index => this[index])];

    /// <summary>By reciprocity, a signed prime is a square modulo N when its character is 1 at N.</summary>
    private void ExamineBlock()
    {
        List<int> candidates = _examined == 0 ? [-3, -4, 5, -7, -8, 8] : [];
        candidates.AddRange(SmallPrimes.Between(Math.Max(_examined, 11), _examined + BlockLength - 1).Select(Discriminant.Signed));
        _examined += BlockLength;
        BigInteger product = 1;
        foreach (int candidate in candidates)
        {
            product *= Math.Abs(candidate);
        }

        BigInteger residue = Big.Mod(n, product);
        _primes.AddRange(candidates.Where(signed => Discriminant.Character(signed, (int)(residue % Math.Abs(signed))) == 1));
    }
}
