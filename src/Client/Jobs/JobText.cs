using System.CommandLine;
using System.Text.Json;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Jobs;

/// <summary>A job's status in words and in JSON.</summary>
internal static class JobText
{
    public static JobProgress Progress(JobStatus status) =>
        new(status.Stage, status.Fraction, status.Steps, status.ResumedSteps,
            status.RemainingDigits)
        { SecondsLeft = status.ModelledSecondsLeft };

    public static string StepNoun(JobStatus status) => status.Kind.StepNoun();

    public static string State(JobStatus status) => status.State switch
    {
        JobState.Running => "running",
        JobState.Paused => "paused",
        JobState.Interrupted => "interrupted",
        JobState.Cancelled => "cancelled",
        JobState.Failed => "failed",
        _ => "done",
    };

    public static string? Verdict(JobStatus status) => status.Verdict switch
    {
        JobVerdict.Prime => "prime",
        JobVerdict.Composite => "composite",
        JobVerdict.NotPrime => "not-prime",
        JobVerdict.NotSafe => "not-safe",
        JobVerdict.Undecided => "undecided",
        _ => null,
    };

    public static UserError Unfinished(JobStatus status, ParseResult parsed) => status.State switch
    {
        JobState.Running =>
            UserError.CouldNotFinish($"{status.Id} is not finished; follow it with {parsed.Suggest($"watch {status.Id}")}."),
        JobState.Cancelled => UserError.CouldNotFinish($"{status.Id} was cancelled; its first command starts it again."),
        JobState.Failed =>
            UserError.CouldNotFinish($"{status.Id} failed: {status.Stage}").Advise($"Go on with {parsed.SuggestResume(status.Id)}."),
        _ => UserError.CouldNotFinish($"{status.Id} is {State(status)}, and not finished; go on with {parsed.SuggestResume(status.Id)}."),
    };

    public static UserError DoesNotVerify(string id, ParseResult parsed) => UserError.CouldNotFinish(
        $"the stored result of {id} does not verify. Remove it with {parsed.Suggest($"delete {id}")}, and start it again.");

    public static UserError Interrupted(string id, JobStatus? last, JobStore store)
    {
        string saved = last?.Steps > 0 ? $"{Display.Count(last.Steps, StepNoun(last))} saved" : "progress saved";
        string state = store.IsCluster ? "interrupted; the cluster goes on with what it was given." : $"interrupted, with {saved}.";
        string advice = store.IsCluster
            ? $"Follow it with {store.Parsed.Suggest($"watch {id}")}."
            : $"Go on with the same command, or {store.Parsed.SuggestResume(id)}.";
        return new UserError(ExitCode.Interrupted, state).Advise(advice);
    }

    /// <summary>One line, or a JSON object.</summary>
    public static void PrintState(JobStatus status, ParseResult parsed)
    {
        if (parsed.GetValue(SharedOptions.Json))
        {
            JsonLine.Print(json => Write(json, status));
        }
        else
        {
            Terminal.Result($"{status.Id} {State(status)}");
        }
    }

    public static void Write(Utf8JsonWriter json, JobStatus status)
    {
        json.WriteString("id", status.Id);
        json.WriteString("kind", status.Kind.Name());
        json.WriteString("state", State(status));
        json.WriteString("verdict", Verdict(status));
        json.WriteString("label", status.Label);
        json.WriteNumber("digits", status.Digits);
        json.WriteNumber("steps", status.Steps);
        json.WriteNumber("remainingDigits", status.RemainingDigits);
        json.WriteNumber("fraction", Math.Round(status.Fraction, 4));
        json.WriteString("stage", status.Stage);
        json.WriteNumber("seconds", Math.Round(status.Elapsed.TotalSeconds, 3));
        json.WriteNumber("coreSeconds", Math.Round(status.CoreTime.TotalSeconds, 3));
        if (status.TimeLeft is TimeSpan left)
        {
            json.WriteNumber("secondsLeft", Math.Ceiling(left.TotalSeconds));
        }

        json.WriteString("created", status.Created);
        json.WriteString("updated", status.Updated);
    }
}
