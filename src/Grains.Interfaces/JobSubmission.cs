using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains;

/// <summary>A job as it is handed to a silo.</summary>
/// <param name="Kind">Which request it is.</param>
/// <param name="Id">The request's id, which the silo checks.</param>
/// <param name="Request">The encoded request.</param>
/// <param name="Label">What the user typed.</param>
[GenerateSerializer, Immutable, Alias("downrun.submission")]
internal sealed record JobSubmission(JobKind Kind, string Id, byte[] Request, string Label)
{
    /// <summary>Of a request and its initial rows together. Orleans refuses messages of 100 MB.</summary>
    public const int MostBytes = 64 << 20;

    /// <summary>
    /// Journal rows of a run that began elsewhere. They count only when the job is new, and only in the console's own silo.
    /// </summary>
    [Id(0)]
    public JournalRow[] InitialRows { get; init; } = [];

    /// <summary>How long that run took.</summary>
    [Id(1)]
    public TimeSpan InitialElapsed { get; init; }

    /// <summary>The name of the token that it came with; null from a console at a gateway.</summary>
    [Id(2)]
    public string? Submitter { get; init; }

    [Id(3)]
    public TimeSpan InitialCoreTime { get; init; }

    /// <summary>The parts of the whole request, if <see cref="Request"/> lacks its known steps. The client sends them ahead.</summary>
    [field: NonSerialized]
    public IEnumerable<byte[]>? Upload { get; init; }

    public long Bytes => Request.Length + InitialRows.Sum(row => (long)row.Content.Length);

    /// <param name="request">What to prove.</param>
    /// <param name="label">What the user typed.</param>
    /// <param name="mostBytes">Above this size the known steps are uploaded.</param>
    public static JobSubmission Of(ProofRequest request, string label, int mostBytes = MostBytes)
    {
        bool isTooLarge = request.KnownSteps.Count > 0 && request.Encode().Sum(part => (long)part.Length) > mostBytes;
        ProofRequest sent = isTooLarge ? request with { KnownSteps = [] } : request;
        return new(JobKind.Proof, request.Id, WireWriter.Encode(sent.Write), label) { Upload = isTooLarge ? request.Encode() : null };
    }

    public static JobSubmission Of(CountRequest request, string label) =>
        new(JobKind.Count, request.Id, WireWriter.Encode(request.Write), label);

    public static JobSubmission Of<TResult>(JobKind kind, IJobRequest<TResult> request, string label) =>
        new(kind, request.Id, WireWriter.Encode(request.Write), label);

    /// <summary>A head start that does not fit is given up, since it took only seconds.</summary>
    public JobSubmission WithHeadStart(MemoryJournal journal, TimeSpan elapsed, TimeSpan coreTime)
    {
        JournalRow[] rows = Array.ConvertAll(journal.Snapshot(), row => new JournalRow(row.Key, row.Value));
        JobSubmission started = this with { InitialRows = rows, InitialElapsed = elapsed, InitialCoreTime = coreTime };
        return started.Bytes <= MostBytes ? started : this;
    }
}

[GenerateSerializer, Immutable, Alias("downrun.journal-row")]
internal sealed record JournalRow(string Key, byte[] Content);
