using System.CommandLine;
using System.Text.Json.Nodes;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Jobs;

/// <summary>A job's status in words and in JSON.</summary>
internal static class JobText
{
    public static JobProgress Progress(JobStatus status) =>
        new(status.Stage, status.Fraction, status.Steps, status.ResumedSteps, status.RemainingDigits)
        {
            SecondsLeft = status.ModelledSecondsLeft,
        };

    public static string State(JobStatus status) => EnumNames.Of(status.State);

    public static string? Verdict(JobStatus status) => status.Verdict == JobVerdict.None ? null : EnumNames.Of(status.Verdict);

    public static UserError Unfinished(JobStatus status, ParseResult parsed) => status.State switch
    {
        JobState.Running or JobState.Queued =>
            UserError.CouldNotFinish($"{status.Id} is not finished; follow it with {parsed.Suggest($"watch {status.Id}")}."),
        JobState.Cancelled => UserError.CouldNotFinish(
            $"{status.Id} was cancelled; its first command starts it again. {parsed.Suggest($"status {status.Id}")} shows it."),
        JobState.Failed =>
            UserError.CouldNotFinish($"{status.Id} failed: {status.Stage}").Advise($"Go on with {parsed.SuggestResume(status.Id)}."),
        _ => UserError.CouldNotFinish($"{status.Id} is {State(status)}, and not finished; go on with {parsed.SuggestResume(status.Id)}."),
    };

    public static UserError DoesNotVerify(string id, ParseResult parsed) => UserError.CouldNotFinish(
        $"the stored result of {id} does not verify. Remove it with {parsed.Suggest($"delete {id}")}, and start it again.");

    public static UserError Interrupted(string id, JobStatus? last, JobStore store)
    {
        string saved = last?.Steps > 0 ? $"{Display.Count(last.Steps, last.StepNoun)} saved" : "progress saved";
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
            JsonLine.Print(ToJson(status));
        }
        else
        {
            Terminal.Result($"{status.Id} {State(status)}");
        }
    }

    public static JsonObject ToJson(JobStatus status) => new JsonObject
    {
        ["id"] = status.Id,
        ["kind"] = status.Kind,
        ["state"] = State(status),
        ["verdict"] = Verdict(status),
        ["label"] = status.Label,
        ["format"] = status.Format.Length > 0 ? status.Format : null,
        ["digits"] = status.Digits,
        ["steps"] = status.Steps,
        ["remainingDigits"] = status.RemainingDigits,
        ["fraction"] = Math.Round(status.Fraction, 4),
        ["stage"] = status.Stage,
        ["seconds"] = Math.Round(status.Elapsed.TotalSeconds, 3),
        ["coreSeconds"] = Math.Round(status.CoreTime.TotalSeconds, 3),
        ["priority"] = EnumNames.Of(status.Priority),
        ["created"] = status.Created,
        ["updated"] = status.Updated,
    }.With("secondsLeft", status.TimeLeft is TimeSpan left ? Math.Ceiling(left.TotalSeconds) : null);
}
