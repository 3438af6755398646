using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Searching.Forms;

/// <summary>Solves A·t + B ≡ 0 modulo each prime for the indices in a window: by an inversion, or by a discrete logarithm.</summary>
internal sealed class AffineSieve(AffineTerms terms, Window window)
{
    /// <summary>This many residues at a time stay in the first-level cache.</summary>
    private const int BatchLength = 512;

    private readonly WordResidues[] _terms = [new(terms.A), new(-terms.B), new(terms.D), new(terms.Base)];
    private readonly long[][] _residues = [.. Enumerable.Range(0, 4).Select(_ => new long[BatchLength])];
    private readonly ShortLogarithms? _logarithms = terms.Base.IsZero ? null : new ShortLogarithms(window.Length);
    private readonly List<Strike> _strikes = [];

    public List<Strike> Run(SievePiece piece, CancellationToken cancellation)
    {
        foreach (ReadOnlyMemory<long> primes in PrimeBlocks.Between(piece.Above, piece.Bound))
        {
            for (int start = 0; start < primes.Length; start += BatchLength)
            {
                SafePoint.Reach(cancellation);
                Solve(primes.Span.Slice(start, Math.Min(BatchLength, primes.Length - start)));
            }
        }

        return _strikes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(ReadOnlySpan<long> primes)
    {
        for (int term = 0; term < _terms.Length; term++)
        {
            _terms[term].Compute(primes, _residues[term]);
        }

        (long[] a, long[] target, long[] denominator, long[] bases) = (_residues[0], _residues[1], _residues[2], _residues[3]);
        for (int i = 0; i < primes.Length; i++)
        {
            // The numerator says nothing about a prime of the denominator, which is left to the test.
            if (denominator[i] == 0)
            {
                continue;
            }

            var modulus = new WordModulus(primes[i]);
            (long offset, long step) = _logarithms is null
                ? SolveLinear(modulus, a[i], target[i])
                : _logarithms.Solve(modulus, modulus.Multiply(a[i], modulus.Power(bases[i], window.Start)), bases[i], target[i]);
            if (offset >= 0 && offset < window.Length)
            {
                _strikes.Add(new Strike(primes[i], window.Start + offset, step));
            }
        }
    }

    /// <summary>The first offset into the window at which a·index ≡ target, or −1, and the step to the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (long Offset, long Step) SolveLinear(WordModulus modulus, long a, long target)
    {
        if (a == 0)
        {
            return (target == 0 ? 0 : -1, 1);
        }

        long root = a == 1 ? target : modulus.Multiply(target, modulus.Invert(a));
        return (modulus.Add(root, modulus.Negate(window.Start % modulus.Value)), modulus.Value);
    }
}
