using System.Text.Json;
using Downrun.Client.Explaining;
using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.PointCounting;

namespace Downrun.Client.Counting;

/// <summary>Prints the result of a count.</summary>
internal static class CountReport
{
    /// <summary>Returns the exit code. The order is printed even when the group was out of reach.</summary>
    public static int Print(CountRequest request, CountResult result, bool asJson, bool explains = false)
    {
        if (explains)
        {
            Working.Print(CountExplanation.Lines(request, result), asJson);
        }

        if (asJson)
        {
            JsonLine.Print(json => Write(json, request, result, explains));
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

    public static string Name(ResidueSource source) => source switch
    {
        ResidueSource.Schoof => "schoof",
        ResidueSource.Elkies => "elkies",
        ResidueSource.Atkin => "atkin",
        _ => "skipped",
    };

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

    private static void Write(Utf8JsonWriter json, CountRequest request, CountResult result, bool explains)
    {
        json.WriteString("id", request.Id);
        json.WriteBig("order", result.Order);
        json.WriteBig("trace", result.Trace);
        json.WriteBig("twistOrder", result.TwistOrder);
        json.WriteString("method", result.Method.Name());
        if (result.Group is { Factors: [] })
        {
            json.WriteNull("group");
            json.WriteString("reason", result.Group.Obstacle);
        }
        else if (result.Group is not null)
        {
            WriteArray(json, "group", result.Group.Factors, factor => json.WriteStringValue(Big.ToDecimal(factor)));
        }

        if (explains)
        {
            WriteArray(json, "residues", result.Residues, residue => Write(json, residue));
        }
    }

    private static void Write(Utf8JsonWriter json, TraceResidue residue)
    {
        json.WriteStartObject();
        json.WriteNumber("prime", residue.Prime);
        json.WriteString("kind", Name(residue.Source));
        WriteArray(json, "candidates", residue.Candidates, json.WriteNumberValue);
        json.WriteEndObject();
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string name, T[] items, Action<T> writeItem)
    {
        json.WriteStartArray(name);
        Array.ForEach(items, writeItem);
        json.WriteEndArray();
    }
}
