using Downrun.Client.Explaining;
using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.PointCounting;

namespace Downrun.Client.Counting;

/// <summary>Prints the result of a count.</summary>
internal static class CountReport
{
    /// <summary>Returns the exit code. The order is printed even when the group was out of reach.</summary>
    public static int Print(CountJob job, CountResult result, bool asJson, bool explains = false)
    {
        if (explains)
        {
            Working.Print(CountExplanation.Lines(job.Request, result), asJson);
        }

        if (asJson)
        {
            PrintJson(job, result, explains);
        }
        else
        {
            foreach (string line in Lines(result))
            {
                Terminal.Result(line);
            }
        }

        return result.Group is { Factors: [] } group
            ? UserError.CouldNotFinish($"the group's structure is out of reach: {group.Obstacle}").Report()
            : ExitCode.Success;
    }

    private static IEnumerable<string> Lines(CountResult result)
    {
        yield return $"order  {Big.ToDecimal(result.Order)}";
        yield return $"trace  {Big.ToDecimal(result.Trace)}";
        yield return $"twist  {Big.ToDecimal(result.TwistOrder)}";
        if (result.Group is { Factors.Length: > 0 } group)
        {
            yield return $"group  {string.Join(" x ", group.Factors.Select(factor => $"Z/{Big.ToDecimal(factor)}"))}";
        }
    }

    private static void PrintJson(CountJob job, CountResult result, bool explains) =>
        JsonLine.Print(job.ToJson(result, _ => null).With("residues", explains ? CountJob.ResiduesOf(result) : null));
}
