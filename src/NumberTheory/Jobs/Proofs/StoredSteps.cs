using System.Collections;
using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Jobs;

/// <summary>The steps of a stored proof, read anew at each use. Its readers block while a page comes, as writers do on output.</summary>
internal sealed class StoredSteps(PagedRows rows, int count) : IReadOnlyList<ProofStep>
{
    public int Count => count;

    public ProofStep this[int index] => this.ElementAt(index);

    /// <summary>Of a proof that ended in "prime". It reads only the head.</summary>
    public static async Task<Certificate> OpenAsync(PagedRows rows)
    {
        await using var reader = new PagedReader(rows);
        (BigInteger number, int steps) = await ReadHeadAsync(rows, reader).ConfigureAwait(false);
        return new Certificate(number, new StoredSteps(rows, steps)) { IsStreamed = true };
    }

    public IEnumerator<ProofStep> GetEnumerator() => ReadAsync().ToBlockingEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static Task<(BigInteger Number, int Steps)> ReadHeadAsync(PagedRows rows, PagedReader reader) =>
        reader.ReadAsync(head => (JobVerdict)head.ReadInt() == JobVerdict.Prime ? (head.ReadBig(), head.ReadInt()) : throw rows.Damaged());

    private async IAsyncEnumerable<ProofStep> ReadAsync()
    {
        await using var reader = new PagedReader(rows);
        await ReadHeadAsync(rows, reader).ConfigureAwait(false);
        for (int left = count; left > 0; left--)
        {
            yield return await reader.ReadAsync(StepWire.Read).ConfigureAwait(false);
        }

        await reader.FinishAsync().ConfigureAwait(false);
    }
}
