using System.Text.Json.Nodes;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Runs a job that stands for the damaged part of another, wherever the reader computes. Returns its journal.</summary>
internal delegate Task<IJournal> Redo(Job part);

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
    /// <exception cref="InvalidDataException">The page is damaged, and cannot be computed again.</exception>
    public abstract Task<(JsonObject[] Entries, int Next)?> DescribePageAsync(ResultLog log, int row, Redo redo, CertificatePlace place);
}

/// <inheritdoc cref="LoggedJob"/>
internal abstract class LoggedJob<TEntry> : LoggedJob
{
    public abstract TEntry ReadEntry(WireReader reader);

    /// <summary>Whether the entry at this index of the log holds, as far as that is cheap to check.</summary>
    public abstract Task<bool> ConfirmsAsync(TEntry entry, long index, IWorkRunner runner, CancellationToken cancellation);

    /// <summary>The page that starts at a row, and the row after it. A kind that can computes a damaged one again.</summary>
    /// <exception cref="InvalidDataException">The page is damaged, and cannot be computed again.</exception>
    public virtual Task<(TEntry[] Results, int Next)?> ReadPageAsync(ResultLog log, int row, Redo redo) =>
        log.ReadPageAsync(row, ReadEntry);
}
