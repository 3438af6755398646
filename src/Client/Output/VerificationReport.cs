using System.Text.Json.Nodes;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Output;

/// <summary>A verifier's verdict on one file. It always names the number that the certificate is for.</summary>
internal static class VerificationReport
{
    public static string Describe(string path, string formatName, VerificationResult result)
    {
        string number = Display.Number(result.Number);
        string steps = Display.Count(result.Steps, "step");
        return $"{path}: " + result switch
        {
            VerificationResult.Invalid { Step: 0 } invalid => $"invalid: {formatName} certificate for {number}: {invalid.Reason}",
            VerificationResult.Invalid invalid => $"invalid: {formatName} certificate for {number}: step {invalid.Step}: {invalid.Reason}",
            VerificationResult.Incomplete { Steps: 0 } =>
                $"incomplete: {formatName} certificate without steps; {number} is still to be proved",
            VerificationResult.Incomplete partial =>
                $"incomplete: {formatName} certificate for {number}, sound for {steps}; "
                + $"{Display.Number(partial.Unproved)} is still to be proved",
            _ => $"valid: {number} is prime ({formatName}, {steps})",
        };
    }

    /// <summary>Returns the exit code.</summary>
    /// <param name="judge">Whose word the verdict is, if not that of this run.</param>
    public static int Print(string path, string formatName, VerificationResult result, bool asJson, string? judge = null)
    {
        if (asJson)
        {
            PrintJson(path, formatName, result, judge);
        }
        else
        {
            Terminal.Result(Describe(path, formatName, result) + (judge is null ? "" : $", by the word of {judge}"));
        }

        return result.IsValid ? ExitCode.Success : ExitCode.Negative;
    }

    public static void PrintJsonError(string path, string message) =>
        JsonLine.Print(new JsonObject { ["file"] = path, ["valid"] = false, ["status"] = "unreadable", ["reason"] = message });

    // Apart from Print, so that plain output does not load the JSON library.
    private static void PrintJson(string path, string formatName, VerificationResult result, string? judge) =>
        JsonLine.Print(new JsonObject { ["file"] = path }.With(VerifyJob.ToJson(formatName, result)).With("verifiedBy", judge));
}
