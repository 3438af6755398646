using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.NumberTheory.Input;
using Spectre.Console;

namespace Downrun.Client.Commands;

internal static class ListCommand
{
    private const int LongestLabel = 23;

    public static Command Create() => ManagingCommand.Create("list", "List saved proofs and counts.", RunAsync)
        .WithExamples("downrun list", "downrun list --gateway localhost:30000 --json");

    private static async Task<int> RunAsync(JobStore store, CancellationToken cancellation)
    {
        JobStatus[] jobs = await (await store.ReaderAsync()).ListAsync("", cancellation);
        if (store.Parsed.GetValue(SharedOptions.Json))
        {
            Array.ForEach(jobs, job => JsonLine.Print(json => JobText.Write(json, job)));
        }
        else if (jobs.Length == 0)
        {
            Terminal.Note($"Nothing is saved in {(store.IsCluster ? "the cluster" : store.Folder.Path)}.");
        }
        else
        {
            PrintTable(jobs);
        }

        return ExitCode.Success;
    }

    private static void PrintTable(JobStatus[] jobs)
    {
        var table = new Table { Border = TableBorder.None };
        foreach (string heading in (string[])["ID", "STATE", "DIGITS", "STEPS", "DONE", "NUMBER"])
        {
            Justify alignment = heading is "DIGITS" or "STEPS" or "DONE" ? Justify.Right : Justify.Left;
            table.AddColumn(new TableColumn(heading) { NoWrap = heading != "NUMBER", Alignment = alignment });
        }

        foreach (JobStatus job in jobs)
        {
            string label = UserText.Printable(job.Label);
            table.AddRow(
                new Text(job.Id),
                new Text(JobText.Verdict(job) ?? JobText.State(job), new Style(ColourOf(job))),
                new Text($"{job.Digits}"),
                new Text($"{job.Steps}"),
                new Text(Display.Percent(job.State == JobState.Done ? 1 : job.Fraction)),
                new Text(label.Length <= LongestLabel || job.Kind != JobKind.Proof ? label : $"{label[..10]}...{label[^10..]}"));
        }

        bool isPlain = Console.IsOutputRedirected || !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Ansi = isPlain ? AnsiSupport.No : AnsiSupport.Detect,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });

        // A terminal wraps the long label of a count, and a pipe gets one line for each job.
        console.Profile.Width = Console.IsOutputRedirected ? short.MaxValue : console.Profile.Width;
        console.Write(table);
    }

    private static Color ColourOf(JobStatus job) => job switch
    {
        { Verdict: JobVerdict.Prime } => Color.Green,
        { State: JobState.Failed } => Color.Red,
        { State: JobState.Running } => Color.Teal,
        _ => Color.Default,
    };
}
