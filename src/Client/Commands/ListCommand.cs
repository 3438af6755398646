using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Spectre.Console;

namespace Downrun.Client.Commands;

internal static class ListCommand
{
    private const int LongestLabel = 23;

    private static readonly Option<string> State =
        new("--state") { HelpName = "STATE", Description = "Only jobs in this state, such as queued or done." };
    private static readonly Option<string> Kind =
        new("--kind") { HelpName = "KIND", Description = "Only jobs of this kind, such as proof or search." };

    public static Command Create() => ManagingCommand.Create("list", "List saved jobs.", RunAsync, State, Kind)
        .WithExamples("downrun list", "downrun list --gateway localhost:30000 --json");

    private static async Task<int> RunAsync(JobStore store, CancellationToken cancellation)
    {
        (string? state, string? kind) = (store.Parsed.GetValue(State), store.Parsed.GetValue(Kind));
        var query = new JobQuery
        {
            State = state is null ? null : EnumNames.Parse<JobState>(state)
                ?? throw UserError.BadInput($"--state takes one of {EnumNames.List<JobState>()}"),
            Kind = kind is null ? null
                : JobKinds.Find(kind)?.Name
                    ?? throw UserError.BadInput($"--kind takes one of {string.Join(", ", JobKinds.All.Select(each => each.Name))}"),
        };
        JobStatus[] jobs = await (await store.ReaderAsync()).ListAsync(query, cancellation);
        if (store.Parsed.GetValue(SharedOptions.Json))
        {
            Array.ForEach(jobs, job => JsonLine.Print(JobText.ToJson(job)));
        }
        else if (jobs.Length == 0)
        {
            string what = state is null && kind is null ? "Nothing" : "No such job";
            Terminal.Note($"{what} is saved in {(store.IsCluster ? "the cluster" : store.Folder.Path)}.");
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
        foreach (string heading in (string[])["ID", "KIND", "FORMAT", "STATE", "DIGITS", "STEPS", "DONE", "NUMBER"])
        {
            Justify alignment = heading is "DIGITS" or "STEPS" or "DONE" ? Justify.Right : Justify.Left;
            table.AddColumn(new TableColumn(heading) { NoWrap = heading != "NUMBER", Alignment = alignment });
        }

        foreach (JobStatus job in jobs)
        {
            string label = UserText.Printable(job.Label);
            table.AddRow(
                new Text(job.Id),
                new Text(job.Kind),
                new Text(job.Format.Length > 0 ? UserText.Printable(job.Format) : "-"),
                new Text(JobText.Verdict(job) ?? JobText.State(job), new Style(ColourOf(job))),
                new Text($"{job.Digits}"),
                new Text($"{job.Steps}"),
                new Text(Display.Percent(job.State == JobState.Done ? 1 : job.Fraction)),
                new Text(label.Length <= LongestLabel || !label.All(char.IsAsciiDigit) ? label : $"{label[..10]}...{label[^10..]}"));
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
