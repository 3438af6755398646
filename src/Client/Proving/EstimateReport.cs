using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Proving;

/// <summary>What <c>prove --estimate</c> prints. It starts no proof and stores no job.</summary>
internal static class EstimateReport
{
    public static Option<bool> Estimate { get; } = new("--estimate") { Description = "Prove nothing; say what the proof would take." };

    public static Option<string> Cores { get; } =
        new("--cores") { HelpName = "N", Description = "For --estimate: on N cores like this machine's." };

    public static int Print(ProofPlan plan, ParseResult parsed, int threads)
    {
        const int MostCores = 1 << 20;
        int cores = (int?)parsed.Integer(Cores, 1, MostCores) ?? threads, code = ExitCode.Success;
        Capacity capacity = cores <= Environment.ProcessorCount ? new Capacity(cores) : Capacity.Imagined(cores);
        Calibration.Process.Settle(parsed.DataFolder().Cache);
        foreach (InputNumber number in plan.Numbers)
        {
            try
            {
                Print(number, ProofForecast.Of(plan.JobFor(number).Request, capacity), cores, parsed.GetValue(SharedOptions.Json));
            }
            catch (Exception failure) when (failure is UserError or NotSupportedException)
            {
                code =
                    Math.Max(code, NumberSource.ReportFailure(parsed, number, failure as UserError ?? UserError.BadInput(failure.Message)));
            }
        }

        return code;
    }

    private static void Print(InputNumber number, ProofForecast forecast, int cores, bool asJson)
    {
        if (asJson)
        {
            var json = new JsonObject
            {
                ["digits"] = Big.CountDigits(number.Value),
                ["cores"] = cores,
                ["seconds"] = Math.Round(forecast.Seconds, 1),
                ["coreSeconds"] = Math.Round(forecast.CoreSeconds, 1),
                ["steps"] = forecast.Steps,
                ["memoryBytes"] = (long)forecast.MemoryBytes,
            };
            JsonLine.Print(json.WithOrigin(number));
            return;
        }

        string time = Display.Duration(TimeEstimate.Rounded(forecast.Seconds)), work =
            Display.Duration(TimeEstimate.Rounded(forecast.CoreSeconds));
        Terminal.Result($"{Display.Number(number)}, if it is prime: about {time} on {Display.Count(cores, "core")}");
        Terminal.Result($"proof:   {Display.Count(forecast.Steps, "step")}, {work} of processor time");
        Terminal.Result(string.Create(
            CultureInfo.InvariantCulture, $"memory:  {forecast.MemoryBytes / (1 << 30):0.0} GB in the process that drives it"));
    }
}
