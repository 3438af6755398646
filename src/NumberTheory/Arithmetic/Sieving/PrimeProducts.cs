using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Products;

namespace Downrun.NumberTheory.Arithmetic.Sieving;

/// <summary>The product of the primes of each span, which the process keeps for the next caller.</summary>
internal static class PrimeProducts
{
    /// <summary>The primes of a span multiply to about log₂ e bits for each integer in it.</summary>
    public const double BitsPerInteger = 1.4427;

    /// <summary>What sieving and multiplying the primes takes, for each integer. Using the product takes a fortieth of that.</summary>
    public const double InstructionsPerInteger = 60;

    /// <summary>What making a product takes in memory for a while, for each integer of its span.</summary>
    private const double MakingBytesPerInteger = 4;

    /// <summary>The share of the process's memory that the products may fill.</summary>
    private const int MemoryShare = 8;

    /// <summary>A span is sieved in parts of this length, so that its primes are never all in memory.</summary>
    private const long LongestSieve = 1 << 24;

    /// <summary>Up to this many words are multiplied without an <see cref="Mpz"/> for each product.</summary>
    private const int LeafWords = 64;

    /// <summary>
    /// Every round needs its products in turn, so dropping the oldest would drop the next. Only one that was unused this long makes room.
    /// </summary>
    private static readonly TimeSpan StaleAge = TimeSpan.FromMinutes(30);

    private static readonly Dictionary<(long Above, long Bound), Entry> Products = [];

    /// <summary>What this process may use in all.</summary>
    public static long MemoryBytes { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    private static SemaphoreSlim Makers { get; } = new(MostMakers(MemoryBytes));

    /// <summary>Many threads that each made a long product would run out of memory, so they take turns within a quarter of it.</summary>
    public static int MostMakers(long memoryBytes) => (int)Math.Max(1, memoryBytes / 4 / MakingBytes(CachedIntegers(memoryBytes)));

    /// <summary>How many integers' primes a process with so much memory keeps.</summary>
    public static long CachedIntegers(long memoryBytes) => (long)(memoryBytes / MemoryShare * 8 / BitsPerInteger);

    /// <summary>The memory of a process that just keeps the primes up to the bound.</summary>
    public static long MemoryFor(long bound) => (long)(bound * BitsPerInteger / 8) * MemoryShare;

    /// <summary>What one thread takes for a while, to make the longest product up to the bound.</summary>
    public static double MakingBytes(long bound) => MakingBytesPerInteger * PrimeShare.SpanAfter(bound - 1);

    /// <summary>The limbs of each span's product.</summary>
    /// <param name="modulusBits">Shorter products come first, since multiplying by them is cheap only while the residue is short.</param>
    /// <param name="turn">Where to start among the rest, so that threads which need the same new ones do not wait for each other.</param>
    public static IEnumerable<ulong[]> Of(PrimeShare share, long modulusBits, int turn)
    {
        List<(long Above, long Bound)> spans = share.Spans();
        int shorter = spans.TakeWhile(span => (span.Bound - span.Above) * BitsPerInteger < modulusBits).Count();
        int Place(int i) => i < shorter ? i : shorter + (int)((i + (long)turn) % (spans.Count - shorter));
        return spans.Select((_, i) => Cached(spans[Place(i)]).Value);
    }

    /// <summary>Of the primes p with above &lt; p ≤ bound.</summary>
    public static ulong[] Multiply(long above, long bound) => ProductWatch.Run(bound - above >= PrimeShare.FirstSpan, watch =>
    {
        using var products = new LongProducts(watch);
        using Mpz product = Multiply(above, bound, products);
        return product.Magnitude().ToArray();
    });

    private static ulong[] MultiplyInTurn(long above, long bound)
    {
        // A short one takes little memory, and a small proof must not wait for a huge one's turn.
        if (bound - above <= LongestSieve)
        {
            return Multiply(above, bound);
        }

        Makers.Wait();
        try
        {
            return Multiply(above, bound);
        }
        finally
        {
            Makers.Release();
        }
    }

    private static Lazy<ulong[]> Cached((long Above, long Bound) span)
    {
        lock (Products)
        {
            if (!Products.TryGetValue(span, out Entry? entry))
            {
                entry = new Entry(new Lazy<ulong[]>(() => MultiplyInTurn(span.Above, span.Bound)));
                if (HasRoom() || (DropStale() && HasRoom()))
                {
                    Products[span] = entry;
                }
            }

            entry.LastUse = Stopwatch.GetTimestamp();
            return entry.Product;
        }

        static bool HasRoom() => Products.Keys.Sum(span => span.Bound - span.Above) < CachedIntegers(MemoryBytes);

        static bool DropStale()
        {
            var stale = Products.Where(pair => Stopwatch.GetElapsedTime(pair.Value.LastUse) > StaleAge).ToList();
            stale.ForEach(pair => Products.Remove(pair.Key));
            return stale.Count > 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<ulong> WordsOf(long above, long bound)
    {
        List<ulong> words = [];
        ulong word = 1;
        foreach (ReadOnlyMemory<long> block in PrimeBlocks.Between(above, bound))
        {
            foreach (long prime in block.Span)
            {
                if (Math.BigMul(word, (ulong)prime, out ulong product) != 0)
                {
                    words.Add(word);
                    product = (ulong)prime;
                }

                word = product;
            }
        }

        words.Add(word);
        return words;
    }

    private static Mpz Multiply(long above, long bound, LongProducts products)
    {
        if (bound - above <= LongestSieve)
        {
            return Multiply(CollectionsMarshal.AsSpan(WordsOf(above, bound)), products);
        }

        long middle = (above + bound) / 2;
        Mpz lower = Multiply(above, middle, products);
        using Mpz upper = Multiply(middle, bound, products);
        return products.MultiplyInBlocks(lower, lower, upper);
    }

    private static Mpz Multiply(Span<ulong> words, LongProducts products)
    {
        if (words.Length <= LeafWords)
        {
            return new Mpz().Set(words[..MultiplyInPlace(words, stackalloc ulong[words.Length])]);
        }

        Mpz lower = Multiply(words[..(words.Length / 2)], products);
        using Mpz upper = Multiply(words[(words.Length / 2)..], products);
        return products.Multiply(lower, lower, upper);
    }

    /// <summary>Replaces the words by the limbs of their product, and returns how many those are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MultiplyInPlace(Span<ulong> words, Span<ulong> scratch)
    {
        if (words.Length == 1)
        {
            return 1;
        }

        Span<ulong> lower = words[..(words.Length / 2)], upper = words[(words.Length / 2)..];
        lower = lower[..MultiplyInPlace(lower, scratch)];
        upper = upper[..MultiplyInPlace(upper, scratch)];
        int length = lower.Length + upper.Length;
        Limbs.Multiply(lower, upper, scratch);
        scratch[..length].CopyTo(words);
        return words[length - 1] == 0 ? length - 1 : length;
    }

    private sealed record Entry(Lazy<ulong[]> Product)
    {
        public long LastUse { get; set; }
    }
}
