using System.Collections.Concurrent;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting.Sea;

/// <summary>The canonical modular polynomial Φ_l(F, J) over a field. Its form over Z, which serves every field, is cached.</summary>
internal sealed class ModularPolynomial
{
    private const long MostBytesInMemory = 64 << 20;

    private static readonly ConcurrentDictionary<int, Entry> InMemory = new();

    private readonly Field _field;

    // The coefficient of F^i, as a polynomial in J over the prime field.
    private readonly Polynomial[] _rows;

    public ModularPolynomial(int l, Field field, IBlobCache cache, CancellationToken cancellation)
    {
        Level = l;
        _field = field;
        _rows = Array.ConvertAll(OverIntegers(l, cache, cancellation), row => Polynomial.FromIntegers(field.PrimeField, row));
    }

    public int Level { get; }

    /// <summary>Φ, or a derivative of it with respect to J, at J = j: a polynomial in F.</summary>
    public Polynomial At(Element j, int derivatives = 0)
    {
        var weights = new Element[_rows.Max(row => row.Length)];
        Element power = _field[1];
        for (int k = 0; k < weights.Length; k++)
        {
            weights[k] = Enumerable.Range(0, derivatives).Aggregate(1, (product, i) => product * (k - i)) * power;
            power = k < derivatives ? power : power * j;
        }

        double[] powers = new double[weights.Length * _field.Width], sums = new double[_rows.Length * _field.Width];
        Polynomial.Of(_field, weights).Values.CopyTo(powers);
        for (int i = 0; i < _rows.Length; i++)
        {
            _field.AddCombination(_rows[i].Values, powers, sums.AsSpan(i * _field.Width));
        }

        return Polynomial.Reducing(_field, sums);
    }

    /// <summary>Reads a cache entry; null unless it has the shape of Φ_l.</summary>
    public static BigInteger[][]? Decode(int l, byte[]? encoded)
    {
        try
        {
            var reader = new WireReader(encoded ?? []);
            BigInteger[][] rows = reader.ReadList(() => reader.ReadList(reader.ReadBig));
            bool isMonicOfRightDegree = rows.Length == l + 2 && rows[^1] is [{ IsOne: true }];
            bool fits = isMonicOfRightDegree && rows[0].FirstOrDefault() == BigInteger.Pow(l, CanonicalEquation.Exponent(l));
            return fits ? rows : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static BigInteger[][] OverIntegers(int l, IBlobCache cache, CancellationToken cancellation)
    {
        string name = $"modular-canonical-v1-{l}";
        Entry entry = InMemory.GetOrAdd(l, _ => new Entry());

        // Threads that want the same level wait for the one that computes it.
        lock (entry)
        {
            byte[]? encoded = entry.Encoded ?? cache.TryRead(name);
            BigInteger[][]? rows = encoded is null ? null : Decode(l, encoded);
            if (rows is null)
            {
                rows = CanonicalEquation.Compute(l, cancellation);
                encoded = WireWriter.Encode(writer => writer.WriteList(rows, row => writer.WriteList(row, writer.WriteBig)));
                cache.Write(name, encoded);
            }

            // Every count needs the low levels, so those that came first stay.
            if (entry.Encoded is null && InMemory.Sum(pair => pair.Value.Encoded?.LongLength ?? 0) < MostBytesInMemory)
            {
                entry.Encoded = encoded;
            }

            return rows;
        }
    }

    private sealed class Entry
    {
        public byte[]? Encoded { get; set; }
    }
}
