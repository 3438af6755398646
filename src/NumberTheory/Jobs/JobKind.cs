using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>One kind of job: its names, and the two ways in which a request for it arrives.</summary>
/// <param name="Name">As in JSON. Stored jobs hold it.</param>
/// <param name="Route">Its requests are posted to <c>/api/</c> and this.</param>
/// <param name="StepNoun">What its steps are called, in the singular.</param>
/// <param name="Summary">What it does, as a command.</param>
internal sealed record JobKind(string Name, string Route, string StepNoun, string Summary)
{
    /// <summary>
    /// Reads what <see cref="Job.Encode"/> wrote. Not every client is the console, so it enforces the limits, with an
    /// <see cref="InvalidDataException"/> or a <see cref="FormatException"/>.
    /// </summary>
    public required Func<WireReader, Job> Read { get; init; }

    /// <summary>The options of its command, without their dashes.</summary>
    public required IReadOnlyList<JobField> Fields { get; init; }

    /// <summary>Fails with a <see cref="FormatException"/> for the user. It heeds the cancellation, or is quick for any input.</summary>
    public required Func<JobFields, CancellationToken, Job> Parse { get; init; }

    /// <summary>What a job of this kind would take, where there is a model for that.</summary>
    public Func<Job, Capacity, ProofForecast?>? Forecast { get; init; }
}
