using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Grains;
using Downrun.Hosting.Access;

namespace Downrun.Client.Commands;

internal static class DeleteCommand
{
    private const int MostDays = 36_500;

    private static readonly Argument<string[]> Ids = new("ID")
    {
        Arity = ArgumentArity.ZeroOrMore,
        Description = "Ids that 'downrun list' shows, or their first four characters or more.",
    };

    private static readonly Option<bool> Finished = new("--finished") { Description = "All that are done or cancelled." };

    private static readonly Option<string> OlderThan = new("--older-than")
    {
        HelpName = "DAYS",
        Description = "With --finished: only those that ended so long ago.",
    };

    private static readonly Option<bool> Force = new("--force") { Description = "Delete unfinished work too, and stop it if it runs." };

    private static readonly Option<bool> Caches =
        new("--caches") { Description = "The data folder's caches, which are computed again when needed." };

    public static Command Create()
    {
        Command command = ManagingCommand.Create(
            "delete", "Delete saved jobs or caches. Certificate files stay.", RunAsync, Finished, OlderThan, Force, Caches);
        command.Add(Ids);
        return command.WithExamples("downrun delete 5f3a", "downrun delete --finished --older-than 30", "downrun delete --caches");
    }

    private static async Task<int> RunAsync(JobStore store, CancellationToken cancellation)
    {
        RefuseUnclearChoice(store);
        int code = ExitCode.Success;
        foreach (JobStatus job in await ChooseAsync(store, cancellation))
        {
            try
            {
                if (await (await store.ClientAsync()).ActAsync(
                    job, new JobOrder(JobAction.Delete) { Force = store.Parsed.GetValue(Force) }, cancellation) is { } kept)
                {
                    Terminal.Note($"{job.Id} is no longer yours, and stays for its other submitters.");
                    JobText.PrintState(kept, store.Parsed);
                }
                else
                {
                    PrintDeleted("id", job.Id, store);
                }
            }
            catch (JobException failure)
            {
                code = Math.Max(code, UserError.From(failure).Report());
            }
        }

        await store.Folder.Database.ScrubAsync();
        if (store.Parsed.GetValue(Caches) && Directory.Exists(store.Folder.CacheFolder))
        {
            DeleteCaches(store.Folder);
            PrintDeleted("caches", store.Folder.CacheFolder, store);
        }

        return code;
    }

    private static void RefuseUnclearChoice(JobStore store)
    {
        ParseResult parsed = store.Parsed;
        if (parsed.GetValue(OlderThan) is not null && !parsed.GetValue(Finished))
        {
            throw UserError.BadInput("--older-than needs --finished");
        }

        if (parsed.GetValue(Ids) is null or [] && !parsed.GetValue(Finished) && !parsed.GetValue(Caches))
        {
            throw UserError.BadInput("say what to delete: ids, --finished or --caches");
        }

        if (parsed.GetValue(Caches) && store.IsCluster)
        {
            throw UserError.BadInput("--caches works on a data folder, and not on a cluster");
        }
    }

    /// <summary>Every id is looked up before anything is deleted.</summary>
    private static async Task<IEnumerable<JobStatus>> ChooseAsync(JobStore store, CancellationToken cancellation)
    {
        JobReader reader = await store.ReaderAsync();
        var chosen = new List<JobStatus>();
        foreach (string id in store.Parsed.GetValue(Ids) ?? [])
        {
            JobOrder.CheckIdToDelete(id);
            chosen.Add(await store.FindAsync(id));
        }

        if (store.Parsed.GetValue(Finished))
        {
            DateTime latest = store.Parsed.Integer(OlderThan, 0, MostDays) is BigInteger days
                ? DateTime.UtcNow.AddDays(-(int)days)
                : DateTime.MaxValue;
            JobStatus[] all = await reader.ListAsync("", cancellation);
            chosen.AddRange(all.Where(job => job.State is JobState.Done or JobState.Cancelled && job.Updated <= latest));
        }

        return chosen.DistinctBy(job => job.Id);
    }

    /// <summary>Only files that the cache knows for its own, since the user may have named any folder for the data.</summary>
    private static void DeleteCaches(DataFolder folder)
    {
        foreach (string file in Directory.GetFiles(folder.CacheFolder))
        {
            if (folder.Cache.TryRead(Path.GetFileName(file)) is not null)
            {
                File.Delete(file);
            }
        }
    }

    private static void PrintDeleted(string name, string value, JobStore store)
    {
        if (store.Parsed.GetValue(SharedOptions.Json))
        {
            JsonLine.Print(json =>
            {
                json.WriteString(name, value);
                json.WriteString("state", "deleted");
            });
        }
        else
        {
            Terminal.Result($"{value} deleted");
        }
    }
}
