using System.Text.Json.Nodes;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>How a job ended. Stored jobs hold these values.</summary>
internal enum JobVerdict
{
    /// <summary>Not done, or its result is more than a word.</summary>
    None = 0,
    Prime = 1,
    Composite = 2,
    NotPrime = 3,
    NotSafe = 4,

    /// <summary>Running it again may get further.</summary>
    Undecided = 5,
}

/// <summary>A job's result as it is stored.</summary>
/// <param name="Parts">They are stored as they are enumerated, so the result need never be whole in memory.</param>
/// <param name="Steps">Where they replace the last reported number.</param>
internal sealed record JobEnd(IEnumerable<byte[]> Parts, JobVerdict Verdict, int? Steps);

/// <summary>What a store holds of a job that is done.</summary>
internal sealed record StoredResult(PagedRows Pages, IJournal Journal, int ResumedSteps);

/// <summary>A certificate in a result.</summary>
/// <param name="Format">The one that it was made for.</param>
/// <param name="Role">What the prime is, as a letter that starts its file's name.</param>
internal sealed record ProofFile(Certificate Certificate, CertificateFormat Format, string? Role = null)
{
    /// <summary>That of a proof of its number, which names its file.</summary>
    public string Id => new ProofRequest(Certificate.Number) { Format = Format }.Id;
}

/// <summary>Says where the user finds a certificate: a path, a link, or null for nowhere.</summary>
internal delegate string? CertificatePlace(ProofFile file);

/// <summary>A request that is decoded and within the limits. Drivers, stores and servers know a job only by this.</summary>
internal abstract class Job
{
    public abstract JobKind Kind { get; }

    /// <summary>Sixteen hex digits. Submitting a request with the same id joins or resumes the job.</summary>
    public string Id { get => field ??= DeriveId(); private set; }

    /// <summary>How lists show it.</summary>
    public string Label { get => field ??= DeriveLabel(); set; }

    /// <summary>Of the largest number that it is about.</summary>
    public abstract int Digits { get; }

    /// <summary>Where its descent starts; 0 if its progress is not counted in digits.</summary>
    public virtual int DigitsToProve => 0;

    /// <summary>The one number that it is about, by which a user finds it and other jobs find its steps; null if there is none.</summary>
    public virtual BigInteger? Number => null;

    /// <summary>The same for jobs that may take over each other's work.</summary>
    public virtual string? Subject => Number is BigInteger number ? SubjectOf(number) : null;

    /// <summary>An encoded request that says how the work in its journal was done; null if other jobs may not take it.</summary>
    public virtual byte[]? SharedRequest => null;

    /// <summary>Sure to take several seconds, unless it ends at once.</summary>
    public virtual bool IsClearlyLong => false;

    /// <summary>
    /// A request that may be too large for one message has a short form, which is all that a reader of its result needs.
    /// The id of such a request is the <see cref="JobId"/> of its parts.
    /// </summary>
    public virtual Job? Abridged => null;

    /// <summary>The format that its certificates are made for; null if it makes none.</summary>
    public virtual CertificateFormat? OutputFormat => null;

    public string OutputFormatName => OutputFormat is CertificateFormat format ? FileFormat.Of(format).Name : "";

    public static string SubjectOf(BigInteger number) => JobId.Of("number", writer => writer.WriteBig(number));

    /// <summary>The request, as its kind reads it.</summary>
    public abstract IEnumerable<byte[]> Encode();

    /// <summary>What it was asked, by the names of its kind's fields where those can say it. Defaults are left out.</summary>
    public virtual JsonObject DescribeOptions() => [];

    /// <summary>The job whose short form this is.</summary>
    public virtual Task<Job> ReadWholeAsync(PagedReader whole) => throw new InvalidDataException("The request does not match its id.");

    /// <summary>Whether its stored result is read from this row of its journal too.</summary>
    public virtual bool ResultNeeds(string key) => true;

    /// <summary>Gives it the names that it is stored under, since a short form has another id.</summary>
    public void StandFor(string id, string label) => (Id, Label) = (id, label);

    /// <summary>Goes on from whatever the journal holds.</summary>
    public abstract Task<JobEnd> RunToEndAsync(JobContext context, CancellationToken cancellation);

    /// <summary>The stored result as the console's <c>--json</c> has it. It is not checked.</summary>
    public abstract Task<JsonObject> DescribeAsync(StoredResult stored, CertificatePlace place);

    protected abstract string DeriveId();

    protected abstract string DeriveLabel();
}

/// <inheritdoc cref="Job"/>
internal abstract class Job<TResult> : Job
{
    /// <summary>Goes on from whatever the journal holds.</summary>
    public abstract Task<TResult> RunAsync(JobContext context, CancellationToken cancellation);

    public virtual async Task<TResult> ReadResultAsync(StoredResult stored) =>
        ReadResult(new WireReader(await stored.Pages.JoinAsync().ConfigureAwait(false)));

    public abstract TResult ReadResult(WireReader reader);

    public abstract JobEnd EndOf(TResult result);

    /// <summary>Whether a result that another process computed holds, as far as that is cheap to check.</summary>
    /// <param name="context">The checker's own threads, and a journal in which it may save a long check.</param>
    public abstract Task<bool> ConfirmsAsync(TResult result, JobContext context, CancellationToken cancellation);

    public abstract JsonObject ToJson(TResult result, CertificatePlace place);

    public sealed override async Task<JobEnd> RunToEndAsync(JobContext context, CancellationToken cancellation) =>
        EndOf(await RunAsync(context, cancellation).ConfigureAwait(false));

    public override async Task<JsonObject> DescribeAsync(StoredResult stored, CertificatePlace place) =>
        ToJson(await ReadResultAsync(stored).ConfigureAwait(false), place);

    protected static JobEnd End(Action<WireWriter> write, JobVerdict verdict = JobVerdict.None) =>
        new([WireWriter.Encode(write)], verdict, null);
}
