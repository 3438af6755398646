using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Storage;

/// <summary>
/// A proof's request whose known steps are too many for one message. The row <c>request</c> holds it without them, which is
/// all that most readers need, and so has another id than the job. The whole stands beside it, in the form of <see cref="ResultPages"/>.
/// </summary>
internal static class PagedRequest
{
    /// <summary>The request with its known steps.</summary>
    /// <param name="id">The job's.</param>
    /// <param name="stored">What the row <c>request</c> holds.</param>
    /// <param name="readRow">Reads the job's row of that name.</param>
    public static async Task<ProofRequest> CompleteAsync(string id, ProofRequest stored, Func<string, Task<byte[]?>> readRow)
    {
        if (stored.Id == id)
        {
            return stored;
        }

        await using var reader = new PagedReader(new PagedRows(id, page => readRow(RowNames.RequestPage(page))));
        ProofRequest head = await reader.ReadAsync(ProofRequest.ReadHead).ConfigureAwait(false);
        List<ProofStep> steps = [];
        for (int left = await reader.ReadAsync(count => count.ReadInt()).ConfigureAwait(false); left > 0; left--)
        {
            steps.Add(await reader.ReadAsync(StepWire.Read).ConfigureAwait(false));
        }

        head = stored.Outline.Count > 0 ? await reader.ReadAsync(head.WithOptionalFields).ConfigureAwait(false) : head;
        await reader.FinishAsync().ConfigureAwait(false);

        // The verdict is shown beside the short request, so that must be about the same number.
        bool isSame = WireWriter.Encode(head.Write).AsSpan().SequenceEqual(WireWriter.Encode(stored.Write));
        return isSame ? head with { KnownSteps = steps } : throw JobRecord.Damaged(id);
    }
}
