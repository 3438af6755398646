namespace Downrun.Grains.Storage;

/// <summary>
/// Who has submitted a job, and what each wishes it to be: running, paused or cancelled. The job does the most that any of
/// them wishes, so none can take it from another. Only the job's grain changes them.
/// </summary>
internal sealed class JobClaims
{
    /// <summary>Stands for all consoles at a gateway, which have no names. A job without claims is theirs.</summary>
    public const string Gateway = "";

    private readonly IJobDatabase _database;
    private readonly string _id;
    private readonly List<(string Name, JobState Wish)> _stored;
    private readonly OrderedDictionary<string, JobState> _wishes;

    private JobClaims(IJobDatabase database, string id, List<(string Name, JobState Wish)> stored)
    {
        (_database, _id, _stored) = (database, id, stored);
        _wishes = stored.Count == 0
            ? new() { [Gateway] = JobState.Running }
            : new(stored.Select(claim => KeyValuePair.Create(claim.Name, claim.Wish)));
    }

    public IReadOnlyDictionary<string, JobState> Wishes => _wishes;

    /// <summary>The most that any submitter wishes. Running, paused and cancelled have rising values.</summary>
    public JobState Wish => _wishes.Values.Min();

    /// <param name="state">The job's; null for one that is new. A stop by an admin or by a failure outweighs older wishes.</param>
    public static async Task<JobClaims> ReadAsync(IJobDatabase database, string id, JobState? state)
    {
        var claims = new JobClaims(database, id, await database.ReadClaimsAsync(id).ConfigureAwait(false));
        if (state is null && claims._stored.Count == 0)
        {
            claims._wishes.Clear();
        }
        else if (state is not (null or JobState.Running or JobState.Queued or JobState.Done))
        {
            Array.ForEach(
                [.. claims._wishes.Keys], name => claims.Lower(name, state == JobState.Cancelled ? JobState.Cancelled : JobState.Paused));
        }

        return claims;
    }

    public bool Has(string name) => _wishes.ContainsKey(name);

    public bool HasOthersThan(string name) => _wishes.Keys.Any(other => other != name);

    /// <summary>Records that the submitter wishes the job to run.</summary>
    public Task AddAsync(string name)
    {
        _wishes[name] = JobState.Running;
        return SaveAsync();
    }

    /// <summary>Records that the submitter wishes it paused or cancelled, or has no more to do with it.</summary>
    public Task WithdrawAsync(string name, JobAction action)
    {
        if (action == JobAction.Delete)
        {
            _wishes.Remove(name);
        }
        else
        {
            Lower(name, action == JobAction.Cancel ? JobState.Cancelled : JobState.Paused);
        }

        return SaveAsync();
    }

    private void Lower(string name, JobState wish) => _wishes[name] = wish > _wishes[name] ? wish : _wishes[name];

    private Task SaveAsync()
    {
        (string, JobState)[] claims = [.. _wishes.Select(claim => (claim.Key, claim.Value))];
        return claims.SequenceEqual(_stored) ? Task.CompletedTask : _database.ReplaceClaimsAsync(_id, claims);
    }
}
