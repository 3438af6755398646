using System.Text.Json.Nodes;
using Downrun.Client.Output;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Vetting;

namespace Downrun.Client.Vetting;

/// <summary>How one set fared, as the user reads it.</summary>
/// <param name="Input">Null for a stored job.</param>
internal sealed record VetReport(VetInput? Input, VetJob Job, VetOutcome Outcome)
{
    private VetResult Result => Outcome.Result;

    private string Place => Input?.Place ?? Job.Label;

    private int Code => Result switch
    {
        { IsSound: true } => ExitCode.Success,
        _ when Result.NamesOf(CheckResult.Failed).Count > 0 => ExitCode.Negative,
        _ => ExitCode.CouldNotFinish,
    };

    /// <summary>Reports why a set has no result, and returns the exit code.</summary>
    public static int PrintError(VetInput input, UserError error, bool asJson)
    {
        if (asJson && error.Code != ExitCode.Interrupted)
        {
            JsonLine.Print(PlaceOf(input).With("error", error.InFull()));
        }

        return error.At(input.Place).Report();
    }

    /// <summary>Prints the report, and returns its exit code.</summary>
    public int Print(ProofFolder? folder, bool asJson)
    {
        if (asJson)
        {
            PrintJson(folder);
            return Code;
        }

        string[] certificates = folder is null ? [] : [.. Job.FilesOf(Result).Select(folder.Write)];
        Terminal.Result($"{Place}: {Job.Source}{(Result.StandardName is string name ? $", {name}" : "")}");
        foreach (Check check in Result.Checks)
        {
            Terminal.Result($"  {Word(check.Result),-9} {check.Name,-16}  {check.Detail}");
        }

        foreach (string path in certificates)
        {
            Terminal.Result($"  certificate: {path}");
        }

        Terminal.Result($"{Place}: {Verdict()}");
        return Code;
    }

    private static string Word(CheckResult result) => result switch
    {
        CheckResult.Passed => "ok",
        CheckResult.Failed => "FAILED",
        _ => result.ToString().ToLowerInvariant(),
    };

    private static JsonObject PlaceOf(VetInput? input) => new JsonObject { ["file"] = input?.File }.With("line", input?.Entry.Line);

    private string Verdict() => Code switch
    {
        ExitCode.Negative => $"NOT SOUND; failed: {string.Join(", ", Result.NamesOf(CheckResult.Failed))}",
        ExitCode.CouldNotFinish => $"could not decide: {string.Join(", ", Result.NamesOf(CheckResult.Undecided))}",
        _ when Result.NamesOf(CheckResult.Warning) is { Count: > 0 } warnings => $"sound, with {Display.Count(warnings.Count, "warning")}",
        _ => "sound",
    };

    // Apart from Print, so that plain output does not load the JSON library.
    private void PrintJson(ProofFolder? folder) => JsonLine.Print(PlaceOf(Input).With(Job.ToJson(Outcome, file => folder?.Write(file))));
}
