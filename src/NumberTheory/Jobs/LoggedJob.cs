using System.Text.Json.Nodes;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>
/// A job with too many results to hold. They stand in order in its <see cref="ResultLog"/>, and its result is their number.
/// </summary>
internal abstract class LoggedJob : Job<long>
{
    public sealed override long ReadResult(WireReader reader) => reader.ReadLong();

    public sealed override JobEnd EndOf(long result) => End(writer => writer.WriteLong(result));

    /// <summary>The entries are checked one by one, as they are read.</summary>
    public sealed override Task<bool> ConfirmsAsync(long result, JobContext context, CancellationToken cancellation) =>
        Task.FromResult(true);

    public sealed override JsonObject ToJson(long result, CertificatePlace place) => new() { [$"{Kind.StepNoun}s"] = result };

    /// <summary>The entries of the page that starts at a row, and the row after it; null past the last.</summary>
    /// <exception cref="InvalidDataException">The page is missing or damaged.</exception>
    public abstract Task<(JsonObject[] Entries, int Next)?> DescribePageAsync(ResultLog log, int row, CertificatePlace place);
}

/// <inheritdoc cref="LoggedJob"/>
internal abstract class LoggedJob<TEntry> : LoggedJob
{
    public abstract TEntry ReadEntry(WireReader reader);

    /// <summary>Whether the entry at this index of the log holds, as far as that is cheap to check.</summary>
    public abstract Task<bool> ConfirmsAsync(TEntry entry, long index, IWorkRunner runner, CancellationToken cancellation);

    /// <summary>Computes again the entries that stood between two others. Null stands for an end of the log.</summary>
    /// <exception cref="InvalidDataException">An entry does not tell where it stands.</exception>
    public virtual IAsyncEnumerable<TEntry> RedoAsync(TEntry? before, TEntry? after, IWorkRunner runner, CancellationToken cancellation) =>
        throw new InvalidDataException("A page of saved results is damaged.");
}
