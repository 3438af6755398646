using System.Text.Json;
using Downrun.Client.Output;
using Downrun.NumberTheory.Vetting;
using Downrun.Silo;

namespace Downrun.Client.Vetting;

/// <summary>How one set fared, as the user reads it.</summary>
internal sealed record VetReport(VetInput Input, ParameterSet Parameters, VetResult Result)
{
    private int Code => Result switch
    {
        { IsSound: true } => ExitCode.Success,
        _ when Result.NamesOf(CheckResult.Failed).Count > 0 => ExitCode.Negative,
        _ => ExitCode.CouldNotFinish,
    };

    private string Kind => Parameters switch
    {
        GroupParameters { IsDsa: true } => "dsa",
        GroupParameters => "dh",
        _ => "curve",
    };

    /// <summary>Reports why a set has no result, and returns the exit code.</summary>
    public static int PrintError(VetInput input, UserError error, bool asJson)
    {
        if (asJson && error.Code != ExitCode.Interrupted)
        {
            JsonLine.Print(json =>
            {
                WritePlace(json, input);
                json.WriteString("error", error.InFull());
            });
        }

        return error.At(input.Place).Report();
    }

    /// <summary>Prints the report, and returns its exit code.</summary>
    public int Print(string[] certificates, bool asJson)
    {
        if (asJson)
        {
            PrintJson(certificates);
            return Code;
        }

        Terminal.Result($"{Input.Place}: {Input.Entry.Source}{(Result.StandardName is string name ? $", {name}" : "")}");
        foreach (Check check in Result.Checks)
        {
            Terminal.Result($"  {Word(check.Result),-9} {check.Name,-16}  {check.Detail}");
        }

        foreach (string path in certificates)
        {
            Terminal.Result($"  certificate: {path}");
        }

        Terminal.Result($"{Input.Place}: {Verdict()}");
        return Code;
    }

    private static string Word(CheckResult result) => result switch
    {
        CheckResult.Passed => "ok",
        CheckResult.Failed => "FAILED",
        _ => JsonWord(result),
    };

    private static string JsonWord(CheckResult result) => result.ToString().ToLowerInvariant();

    private static void WritePlace(Utf8JsonWriter json, VetInput input)
    {
        json.WriteString("file", input.File);
        if (input.Entry.Line is int line)
        {
            json.WriteNumber("line", line);
        }
    }

    private static void WriteList(Utf8JsonWriter json, string name, IEnumerable<string> values)
    {
        json.WriteStartArray(name);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    private string Verdict() => Code switch
    {
        ExitCode.Negative => $"NOT SOUND; failed: {string.Join(", ", Result.NamesOf(CheckResult.Failed))}",
        ExitCode.CouldNotFinish => $"could not decide: {string.Join(", ", Result.NamesOf(CheckResult.Undecided))}",
        _ when Result.NamesOf(CheckResult.Warning) is { Count: > 0 } warnings => $"sound, with {Display.Count(warnings.Count, "warning")}",
        _ => "sound",
    };

    // Apart from Print, so that plain output does not load the JSON library.
    private void PrintJson(string[] certificates) => JsonLine.Print(json =>
    {
        WritePlace(json, Input);
        json.WriteString("kind", Kind);
        json.WriteString("source", Input.Entry.Source);
        json.WriteString("name", Result.StandardName);
        json.WriteBoolean("sound", Result.IsSound);
        WriteList(json, "failed", Result.NamesOf(CheckResult.Failed));
        WriteList(json, "undecided", Result.NamesOf(CheckResult.Undecided));
        WriteList(json, "warnings", Result.NamesOf(CheckResult.Warning));
        WriteList(json, "certificates", certificates);
        WriteChecks(json);
        WriteNumbers(json);
    });

    private void WriteChecks(Utf8JsonWriter json)
    {
        json.WriteStartArray("checks");
        foreach (Check check in Result.Checks)
        {
            json.WriteStartObject();
            json.WriteString("name", check.Name);
            json.WriteString("result", JsonWord(check.Result));
            json.WriteString("detail", check.Detail);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private void WriteNumbers(Utf8JsonWriter json)
    {
        if (Parameters is GroupParameters group)
        {
            json.WriteBig("p", group.P);
            json.WriteBig("q", group.Q ?? group.P / 2);
        }
        else if (Parameters is CurveParameters curve)
        {
            json.WriteBig("p", curve.IsBinary ? 2 : curve.Modulus);
            json.WriteBig("q", curve.Q);
        }
    }
}
