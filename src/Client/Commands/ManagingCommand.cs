using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Commands;

/// <summary>What the commands on stored jobs have in common.</summary>
internal static class ManagingCommand
{
    private static readonly Argument<string[]> Ids = new("ID")
    {
        Arity = ArgumentArity.ZeroOrMore,
        Description = "Ids that 'downrun list' shows, or their first characters.",
    };

    private static readonly Option<bool> All = new("--all") { Description = "Every job that the command can act on." };
    private static readonly Option<string> Number = new("--number") { HelpName = "NUMBER", Description = "The jobs about this number." };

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

    /// <summary>A command that does the same to each job that is named. With several, the highest exit code wins.</summary>
    /// <param name="fits">Which jobs <c>--all</c> stands for.</param>
    public static Command CreateForEach(
        string name, string description, Predicate<JobStatus> fits, Func<JobStore, JobStatus[], Task<int>> run, params Option[] options)
    {
        Command command =
            Create(name, description, async (store, _) => await run(store, await ChooseAsync(store, fits)), [All, Number, .. options]);
        command.Add(Ids);
        return command;
    }

    public static bool NamesOneId(ParseResult parsed) => parsed.GetValue(Ids) is [_];

    /// <summary>One job's failure stops no other.</summary>
    public static async Task<int> ForEachAsync(this JobStore store, JobStatus[] jobs, Func<JobStatus, Task<int>> run)
    {
        int code = ExitCode.Success;
        foreach (JobStatus job in jobs)
        {
            try
            {
                code = Math.Max(code, await run(job));
            }
            catch (Exception failure) when (jobs.Length > 1 && !store.Cancellation.IsCancellationRequested)
            {
                code = Math.Max(code, UserError.From(failure).Report());
            }
        }

        return code;
    }

    /// <summary>Every id is looked up before anything is done.</summary>
    private static async Task<JobStatus[]> ChooseAsync(JobStore store, Predicate<JobStatus> fits)
    {
        ParseResult parsed = store.Parsed;
        (string[] ids, BigInteger? number) = (parsed.GetValue(Ids) ?? [], parsed.Number(Number));
        bool takesAll = parsed.GetValue(All) || parsed.GetValue(ExportCommand.Finished);
        if ((ids.Length > 0 ? 1 : 0) + (number is null ? 0 : 1) + (takesAll ? 1 : 0) != 1)
        {
            throw UserError.BadInput("name the jobs in one way: by ID, by --number, or by --all");
        }

        List<JobStatus> jobs = [];
        foreach (string id in ids)
        {
            jobs.Add(await store.FindAsync(id));
        }

        if (ids.Length == 0)
        {
            JobStatus[] listed = await ListAsync(store, number);
            jobs.AddRange(number is null ? Array.FindAll(listed, fits) : listed);
        }

        if (jobs.Count == 0 && number is BigInteger asked)
        {
            throw UserError.BadInput($"no job is about {Display.Number(asked)}");
        }

        if (jobs.Count == 0)
        {
            Terminal.Note($"There is no job that '{parsed.CommandResult.Command.Name}' could act on.");
        }

        return [.. jobs.DistinctBy(job => job.Id)];
    }

    private static async Task<JobStatus[]> ListAsync(JobStore store, BigInteger? number)
    {
        ReadInputs.AddStoredJob();
        var query = new JobQuery { Subject = number is BigInteger asked ? Job.SubjectOf(asked) : null };
        JobStatus[] jobs = await (await store.ReaderAsync()).ListAsync(query, store.Cancellation);
        for (int i = 0; i < jobs.Length; i++)
        {
            // A restarted silo lists a job as interrupted until it has taken it up.
            jobs[i] = store.IsCluster && jobs[i].State == JobState.Interrupted ? await store.FindAsync(jobs[i].Id) : jobs[i];
        }

        return jobs;
    }
}
