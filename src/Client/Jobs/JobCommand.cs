using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Downrun.Client.Commands;
using Downrun.Client.Proving;
using Downrun.Grains;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Jobs;

/// <summary>The command line that starts a stored job again.</summary>
internal static class JobCommand
{
    /// <summary>Nobody copies a longer one, and shells have limits of their own.</summary>
    private const int LongestCommand = 2000;

    /// <summary>The job's own command, if that gives the same job without a file; else one that takes the request from the store.</summary>
    public static string Of(Job job, JobStatus status, JobStore store)
    {
        Dictionary<string, string[]> options = job.DescribeOptions().ToDictionary(option => option.Key, option => ValuesOf(option.Value!));
        string name = KindCommands.Of(job.Kind).Name;
        Command command = name.Split(' ').Aggregate(
            store.Parsed.RootCommandResult.Command, (parent, word) => parent.Subcommands.Single(child => child.Name == word));
        string priority = status.Priority == JobPriority.Normal ? "" : $" --priority {EnumNames.Of(status.Priority)}";
        string words = string.Join(' ', options.SelectMany(option => WordsOf(command, option.Key, option.Value)));
        string own = $"{name} {words}{priority}{(store.IsCluster ? $" {JobOptions.Detach.Name}" : "")}";

        // A format for certificates is refused without a place for them.
        bool needsFolder = !store.IsCluster && options.ContainsKey(JobField.Format.Name) && command.Options.Contains(ProofFolder.Output);
        return store.Parsed.InPlace(own.Length <= LongestCommand && GivesSameJob(job, options, store.Cancellation)
            ? own + (needsFolder ? " -o ." : "")
            : $"resume {job.Id} {ResumeCommand.Restart.Name}");
    }

    private static bool GivesSameJob(Job job, Dictionary<string, string[]> options, CancellationToken cancellation)
    {
        IReadOnlyList<JobField> fields = job.Kind.Fields;
        try
        {
            return options.Keys.All(name => fields.Any(field => field.Name == name))
                && fields.All(field => !field.IsRequired || options.ContainsKey(field.Name))
                && job.Kind.Parse(new JobFields(options), cancellation).Id == job.Id;
        }
        catch (FormatException)
        {
            return false;
        }
    }

    /// <summary>A flag has none.</summary>
    private static string[] ValuesOf(JsonNode option) => option.GetValueKind() switch
    {
        JsonValueKind.True => [],
        JsonValueKind.Array => [.. option.AsArray().Select(value => $"{value}")],
        _ => [$"{option}"],
    };

    /// <summary>A field that is no option of the command is its argument.</summary>
    private static IEnumerable<string> WordsOf(Command command, string field, string[] values)
    {
        string name = $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(field)}";
        return !command.Options.Any(option => option.Name == name) ? values.Select(Quote)
            : values.Length == 0 ? [name]
            : [name, Quote(string.Join(',', values))];
    }

    /// <summary>For a POSIX shell. The text may be another user's.</summary>
    private static string Quote(string word) => word.All(character => char.IsAsciiLetterOrDigit(character) || "+-=.,".Contains(character))
        ? word
        : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
}
