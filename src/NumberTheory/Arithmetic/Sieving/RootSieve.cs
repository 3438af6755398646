using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Vectors;

namespace Downrun.NumberTheory.Arithmetic.Sieving;

/// <summary>
/// Sieves the values of a polynomial that has two roots modulo each of some odd primes: it adds up the primes' logarithms in a byte for
/// each place. All roots lie in [0, p).
/// </summary>
internal sealed unsafe class RootSieve : IDisposable
{
    /// <summary>Hits beyond the end go to these bytes, which spares a branch. With several, no sum waits for the last.</summary>
    private const int SpareBytes = 64;

    private readonly AlignedMemory _memory = new();
    private readonly int _count;
    private readonly int _paddedCount;
    private readonly int _length;
    private readonly int _firstSieved;
    private readonly byte* _sums;
    private readonly byte* _logs;
    private readonly int* _primes;
    private readonly int* _hits;
    private readonly int* _spares;
    private readonly int* _first;
    private readonly int* _second;
    private readonly uint* _inverses;
    private readonly uint* _quotients;

    /// <param name="primes">Rising, and below 2^30.</param>
    /// <param name="leastSieved">Smaller primes would take most of the time, and add little.</param>
    public RootSieve(int[] primes, int length, int leastSieved)
    {
        (_count, _length, _firstSieved) = (primes.Length, length, primes.Count(prime => prime < leastSieved));
        _paddedCount = PaddedCount(_count);
        _sums = _memory.Allocate<byte>(length + SpareBytes);
        _logs = _memory.Allocate<byte>(_paddedCount);
        _primes = _memory.Allocate<int>(_paddedCount);
        _hits = _memory.Allocate<int>(_paddedCount);
        _spares = _memory.Allocate<int>(_paddedCount);
        _first = _memory.Allocate<int>(_paddedCount);
        _second = _memory.Allocate<int>(_paddedCount);
        _inverses = _memory.Allocate<uint>(_paddedCount);
        _quotients = _memory.Allocate<uint>(_paddedCount);
        for (int i = 0; i < _count; i++)
        {
            (_primes[i], _hits[i], _spares[i]) = (primes[i], length / primes[i], length + (i % SpareBytes));
            (_inverses[i], _quotients[i]) = (InverseModuloWord((uint)primes[i]), uint.MaxValue / (uint)primes[i]);
        }
    }

    /// <summary>What each prime adds; 0 leaves it out.</summary>
    public Span<byte> Logs => new(_logs, _count);

    public Span<int> FirstRoots => new(_first, _count);

    public Span<int> SecondRoots => new(_second, _count);

    /// <summary>The length of the steps for <see cref="Shift"/>, which fill whole vectors.</summary>
    public static int PaddedCount(int primes) => (primes + Vector<int>.Count - 1) / Vector<int>.Count * Vector<int>.Count;

    /// <summary>Moves both roots of each prime up or down by its step, which lies in [0, p).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shift(int[] steps, bool isUp)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(steps.Length, _paddedCount);
        fixed (int* step = steps)
        {
            for (int i = 0; i < _paddedCount; i += Vector<int>.Count)
            {
                Vector<int> primes = Vector.Load(_primes + i);
                Vector<int> down = isUp ? primes - Vector.Load(step + i) : Vector.Load(step + i);
                Vector<int> first = Vector.Load(_first + i) - down, second = Vector.Load(_second + i) - down;
                (first + (primes & (first >> 31))).Store(_first + i);
                (second + (primes & (second >> 31))).Store(_second + i);
            }
        }
    }

    /// <summary>The sum at each place, until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<byte> Sieve()
    {
        new Span<byte>(_sums, _length).Clear();
        AddCertainHits();
        AddLastHits();
        return new ReadOnlySpan<byte>(_sums, _length);
    }

    /// <summary>Lists the primes that have a root at the place, by the test of Granlund and Montgomery (1994, section 9).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ListPrimesAt(int place, List<int> found)
    {
        var places = new Vector<int>(place);
        for (int i = 0; i < _paddedCount; i += Vector<int>.Count)
        {
            Vector<int> above = places + Vector.Load(_primes + i);
            Vector<uint> inverses = Vector.Load(_inverses + i);
            Vector<uint> first = Vector.AsVectorUInt32(above - Vector.Load(_first + i)) * inverses;
            Vector<uint> second = Vector.AsVectorUInt32(above - Vector.Load(_second + i)) * inverses;
            Vector<uint> divides = Vector.LessThanOrEqual(Vector.Min(first, second), Vector.Load(_quotients + i));
            for (int lane = 0; divides != Vector<uint>.Zero && lane < Vector<int>.Count && i + lane < _count; lane++)
            {
                if (divides[lane] != 0)
                {
                    found.Add(_primes[i + lane]);
                }
            }
        }
    }

    public void Dispose() => _memory.Dispose();

    /// <summary>An odd number is its own inverse to three bits, and each round of Newton's iteration doubles them.</summary>
    private static uint InverseModuloWord(uint odd)
    {
        uint inverse = odd;
        for (int bits = 3; bits < 32; bits *= 2)
        {
            inverse *= 2 - (odd * inverse);
        }

        return inverse;
    }

    /// <summary>Each root hits ⌊length / p⌋ times for certain. That changes slowly with p, so the loop's end is predicted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddCertainHits()
    {
        for (int i = _firstSieved; i < _count && _hits[i] > 0; i++)
        {
            (nint prime, byte log) = (_primes[i], _logs[i]);
            byte* first = _sums + _first[i], second = _sums + _second[i];
            for (int hits = _hits[i]; hits > 0; hits--, first += prime, second += prime)
            {
                *first += log;
                *second += log;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddLastHits()
    {
        const int BlockPrimes = 256;
        int* first = stackalloc int[BlockPrimes], second = stackalloc int[BlockPrimes];
        byte* sums = _sums;
        for (int start = 0; start < _paddedCount; start += BlockPrimes)
        {
            int count = Math.Min(BlockPrimes, _paddedCount - start);
            for (int i = 0, at = start; i < count; i += Vector<int>.Count, at += Vector<int>.Count)
            {
                Vector<int> passed = Vector.Load(_hits + at) * Vector.Load(_primes + at), spares = Vector.Load(_spares + at);
                Vector.Min(Vector.Load(_first + at) + passed, spares).Store(first + i);
                Vector.Min(Vector.Load(_second + at) + passed, spares).Store(second + i);
            }

            byte* logs = _logs + start;
            for (nint i = Math.Max(0, _firstSieved - start); i < count; i++)
            {
                byte log = logs[i];
                sums[first[i]] += log;
                sums[second[i]] += log;
            }
        }
    }
}
