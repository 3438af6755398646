using System.Collections.Concurrent;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>The proofs and counts inside a vetting. It keeps their results, so that another process can check its verdict.</summary>
/// <param name="known">The results to take, once they are confirmed, in place of computing; null to compute.</param>
internal sealed class VettingParts(JobContext context, IReadOnlyDictionary<string, byte[]>? known, CancellationToken cancellation)
    : IVettingJobs
{
    /// <summary>By the ids that they would have as jobs.</summary>
    public ConcurrentDictionary<string, byte[]> Results { get; } = [];

    public Task<ProofOutcome> ProveAsync(ProofRequest request) =>
        RunAsync(new ProofJob(request), $"prime of {request.Number.GetBitLength()} bits");

    public Task<CountResult> CountAsync(CountRequest request) => RunAsync(new CountJob(request), "counting points");

    private async Task<TResult> RunAsync<TResult>(Job<TResult> part, string subject)
    {
        JobContext inner = context with
        {
            Journal = new PartJournal(context.Journal, part.Id),
            Report = progress => context.Report(progress with { Stage = $"{subject}: {progress.Stage}" }),
        };
        if (known is not null)
        {
            TResult claimed = part.ReadResult(new WireReader(known.GetValueOrDefault(part.Id) ?? []));
            return await part.ConfirmsAsync(claimed, inner, cancellation)
                .ConfigureAwait(false) ? claimed : throw new InvalidDataException();
        }

        TResult result = await part.RunAsync(inner, cancellation).ConfigureAwait(false);
        Results[part.Id] = [.. part.EndOf(result).Parts.SelectMany(bytes => bytes)];
        return result;
    }

    /// <summary>Steps stand where any proof of their number looks for them. All else is the part's own.</summary>
    private sealed class PartJournal(IJournal journal, string id) : IJournal
    {
        public Task<byte[]?> ReadAsync(string key) => journal.ReadAsync(KeyOf(key));

        public Task WriteAsync(string key, byte[] row) => journal.WriteAsync(KeyOf(key), row);

        public Task DeleteAsync(string key) => journal.DeleteAsync(KeyOf(key));

        private string KeyOf(string key) => ProofRows.IsStepKey(key) ? key : $"{id}/{key}";
    }
}
