using System.Security.Cryptography;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>
/// A proof's rows in its journal: "step/" and "search/" followed by a hash of the number they are about. So a proof
/// resumes by following the numbers from the top, and any prefix of its writes is a state to resume from.
/// </summary>
internal sealed class ProofRows(IJournal journal, Action<string> reportDamage)
{
    public const string CoverageKey = "coverage";

    private const int KeyBytes = 16;

    private readonly Lock _lock = new();
    private Task _lastWrite = Task.CompletedTask;

    /// <summary>Every journal that has a step for the number has a row with this key.</summary>
    public static string StepKey(BigInteger n) => Key("step", n);

    public static bool IsStepKey(string key) => key.StartsWith("step/", StringComparison.Ordinal);

    public Task LoadAsync(ProofNode node)
    {
        node.IsFromJournal = true;
        return ReadAsync(StepKey(node.N), node.Read);
    }

    /// <summary>Whether the row of a <see cref="SearchLog"/> could be read; null if there is none.</summary>
    public Task<bool?> ReadSearchAsync(BigInteger n, int index, Action<WireReader> read) => ReadAsync(SearchKey(n, index), read);

    public Task SaveAsync(ProofNode node) => WriteAsync(StepKey(node.N), WireWriter.Encode(node.Write));

    public async Task<Coverage?> ReadCoverageAsync()
    {
        Coverage? coverage = null;
        await ReadAsync(CoverageKey, reader => coverage = Coverage.Read(reader)).ConfigureAwait(false);
        return coverage;
    }

    public Task SaveAsync(Coverage coverage) => WriteAsync(CoverageKey, WireWriter.Encode(coverage.Write));

    public Task DeleteAsync(ProofNode node) => WriteAsync(StepKey(node.N), null);

    /// <summary>Null deletes the row.</summary>
    public Task WriteSearchAsync(BigInteger n, int index, byte[]? row) => WriteAsync(SearchKey(n, index), row);

    /// <summary>Ends when every write so far has, however it did.</summary>
    public async Task SettleAsync() => await Volatile.Read(ref _lastWrite).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private static string Key(string kind, BigInteger n) =>
        $"{kind}/{Convert.ToHexStringLower(SHA256.HashData(n.ToByteArray()), 0, KeyBytes)}";

    private static string SearchKey(BigInteger n, int index) => FormattableString.Invariant($"{Key("search", n)}/{index}");

    private async Task<bool?> ReadAsync(string key, Action<WireReader> read)
    {
        if (await journal.ReadAsync(key).ConfigureAwait(false) is not byte[] row)
        {
            return null;
        }

        try
        {
            read(new WireReader(row));
            return true;
        }
        catch (InvalidDataException damage)
        {
            reportDamage($"{damage.Message} Its work is done again.");
            return false;
        }
    }

    private Task WriteAsync(string key, byte[]? row)
    {
        lock (_lock)
        {
            return _lastWrite = AfterAsync(_lastWrite);
        }

        async Task AfterAsync(Task before)
        {
            await before.ConfigureAwait(false);
            await (row is null ? journal.DeleteAsync(key) : journal.WriteAsync(key, row)).ConfigureAwait(false);
        }
    }
}
