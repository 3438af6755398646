using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Parsing;
using Downrun.Grains;

namespace Downrun.Client.Commands;

/// <summary>What the commands on stored jobs have in common.</summary>
internal static class ManagingCommand
{
    private static readonly Argument<string> Id = new("ID") { Description = "An id that 'downrun list' shows, or its first characters." };

    public static Command Create(string name, string description, Func<JobStore, CancellationToken, Task<int>> run, params Option[] options)
    {
        var command = new Command(name, description);
        Array.ForEach(options, command.Add);
        command.Add(SharedOptions.Json);
        JobOptions.AddTo(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            await using var store = new JobStore(parsed, cancellation);
            return await run(store, cancellation);
        });
        return command;
    }

    /// <summary>A command whose argument is a job, which it gets from <see cref="FindAsync"/>.</summary>
    public static Command CreateForOne(
        string name, string description, Func<JobStore, CancellationToken, Task<int>> run, params Option[] options)
    {
        Command command = Create(name, description, run, options);
        command.Add(Id);
        return command;
    }

    public static async Task<JobStatus> FindAsync(JobStore store, CancellationToken cancellation) =>
        await store.FindAsync(store.Parsed.GetRequiredValue(Id), cancellation);
}
