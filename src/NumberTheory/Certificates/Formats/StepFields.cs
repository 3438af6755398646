using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Certificates;

/// <summary>The named numbers of one step, in either letter case. Each must be given once, and be used.</summary>
internal sealed class StepFields(string place)
{
    private readonly Dictionary<string, BigInteger> _values = new(StringComparer.OrdinalIgnoreCase);

    public int Count => _values.Count;

    public bool Has(string key) => _values.ContainsKey(key);

    public void Add(string key, BigInteger value)
    {
        if (!_values.TryAdd(key, value))
        {
            throw Error($"{UserText.Quote(key)} is given twice");
        }

        if (Count > (2 * CertificateLimits.MaxFactors) + 1)
        {
            throw CertificateLimits.TooManyFactors(place);
        }
    }

    public BigInteger Take(string key) => _values.Remove(key, out BigInteger value) ? value : throw Error($"{key} is missing");

    /// <summary>Takes these fields, which must be all that are left.</summary>
    public BigInteger[] TakeLast(params string[] keys)
    {
        BigInteger[] values = Array.ConvertAll(keys, Take);
        return Count == 0 ? values : throw Error($"{UserText.Quote(_values.Keys.First())} does not belong here");
    }

    public CertificateFormatException Error(string cause) => new($"{place}: {cause}");
}
