using Downrun.Grains.Workers;
using Microsoft.Extensions.Logging;

namespace Downrun.Grains.RemoteWorkers;

/// <summary>The workers that have dialled this silo. It announces them to every silo, so that they serve the jobs of all.</summary>
internal sealed partial class WorkerLinks
{
    /// <summary>Of those connected, and of those remembered as shut out. It bounds what one token can make a silo hold.</summary>
    private const int MostWorkers = 4096;

    /// <summary>Many may share a token, so a faulty machine or two must not close it. It bounds a liar who changes names.</summary>
    private const int MostCaughtPerToken = 3;

    private readonly Dictionary<string, WorkerLink> _links = [];
    private readonly OrderedDictionary<(string Token, string Name), WorkerLoad> _shutOut = [];
    private readonly Dispatcher _dispatcher;
    private readonly IClusterMembershipService _membership;
    private readonly IGrainFactory _grains;
    private readonly ILogger _logger;
    private long _version;

    public WorkerLinks(
        Dispatcher dispatcher, IClusterMembershipService membership, IGrainFactory grains, GrainTelemetry telemetry,
        ILogger<WorkerLinks> logger)
    {
        (_dispatcher, _membership, _grains, _logger) = (dispatcher, membership, grains, logger);
        telemetry.Observe("workers", "Workers that have dialled this silo.", () => Connected().Length);
        telemetry.Observe("workers.threads", "Their threads.", () => Connected().Sum(link => link.Identity.Threads));
        telemetry.Observe("workers.shut_out", "Workers that were shut out for a wrong result.", () => _shutOut.Count);
        telemetry.Observe("worker.core_seconds", "What each worker has computed since it joined.", "worker", () =>
            List().GroupBy(worker => worker.Name, (name, same) => (name, same.Sum(worker => worker.CoreSeconds))));
    }

    private IEnumerable<IRosterGrain> Silos =>
        from silo in _membership.CurrentSnapshot.Members.Values
        where silo.Status == SiloStatus.Active
        select _grains.GetGrain<IRosterGrain>(silo.SiloAddress.ToParsableString());

    public WorkerLink? Find(string key)
    {
        lock (_links)
        {
            return _links.GetValueOrDefault(key);
        }
    }

    public WorkerLink[] Connected()
    {
        lock (_links)
        {
            return [.. _links.Values];
        }
    }

    public WorkerLoad[] List()
    {
        lock (_links)
        {
            return [.. _links.Values.Select(link => link.Describe(_dispatcher.Self.Name)), .. _shutOut.Values];
        }
    }

    /// <summary>Of all the silos that answer, by name.</summary>
    public async Task<WorkerLoad[]> ListAllAsync()
    {
        Task<WorkerLoad[]>[] asked = [.. Silos.Select(silo => silo.ListAsync())];
        await ((Task)Task.WhenAll(asked)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        IEnumerable<WorkerLoad> workers = asked.Where(answer => answer.IsCompletedSuccessfully).SelectMany(answer => answer.Result);
        return [.. workers.OrderBy(worker => worker.Name, StringComparer.Ordinal)];
    }

    /// <exception cref="JobException">The worker is refused.</exception>
    public WorkerLink Join(WorkerIdentity identity, IWorkerLine line)
    {
        var link = new WorkerLink($"{_dispatcher.Self.Key}{KeyedSiloDirector.Separator}{Guid.NewGuid():N}", identity, line);
        lock (_links)
        {
            if (_shutOut.TryGetValue((identity.Token, identity.Name), out WorkerLoad? caught))
            {
                throw JobException.Refused(Dismissal(caught.ShutOut!));
            }

            if (_shutOut.Keys.Count(worker => worker.Token == identity.Token) >= MostCaughtPerToken)
            {
                throw JobException.Refused(
                    $"The token admits no more workers, since {MostCaughtPerToken} of its own gave wrong results. Ask for a new one.");
            }

            _links[link.Key] = _links.Count < MostWorkers ? link : throw JobException.Refused($"The silo has {MostWorkers} workers.");
        }

        LogJoined(identity.Name, identity.Threads, identity.Token);
        Announce();
        return link;
    }

    public void Leave(WorkerLink link)
    {
        if (Remove(link))
        {
            LogLeft(link.Identity.Name);
        }
    }

    public void ShutOut(string name, string token, string reason)
    {
        WorkerLink[] links;
        lock (_links)
        {
            if (_shutOut.ContainsKey((token, name)))
            {
                return;
            }

            if (_shutOut.Count == MostWorkers)
            {
                _shutOut.RemoveAt(0);
            }

            links = [.. _links.Values.Where(link => (link.Identity.Token, link.Identity.Name) == (token, name))];
            string silo = _dispatcher.Self.Name;
            WorkerLoad last = links.FirstOrDefault()?.Describe(silo) ?? new(name, 0, 0, 0, Trusted: false, token, silo, null);
            _shutOut[(token, name)] = last with { Threads = 0, ShutOut = reason };
        }

        LogShutOut(name, reason, token);
        foreach (WorkerLink link in links)
        {
            Remove(link);
            link.Line.Dismiss(Dismissal(reason));
        }
    }

    /// <summary>Repeated, for a silo that is new or has missed one. A silo that never had a worker stays silent.</summary>
    public void AnnounceAgain()
    {
        if (Interlocked.Read(ref _version) > 0)
        {
            Announce();
        }
    }

    private static string Dismissal(string reason) => $"This worker is shut out: {reason}. Check this machine's memory.";

    private bool Remove(WorkerLink link)
    {
        bool wasThere;
        lock (_links)
        {
            wasThere = _links.Remove(link.Key);
        }

        link.Close();
        Announce();
        return wasThere;
    }

    private void Announce()
    {
        RosterEntry[] roster;
        long version;
        lock (_links)
        {
            roster = [.. _links.Values.Select(link => link.RosterEntry)];
            version = ++_version;
        }

        foreach (IRosterGrain silo in Silos)
        {
            silo.AnnounceAsync(_dispatcher.Self.Key, version, roster).Ignore();
        }
    }

    [LoggerMessage(LogLevel.Information, "Worker {Worker} has joined with {Threads} threads, by the token {Token}.")]
    private partial void LogJoined(string worker, int threads, string token);

    [LoggerMessage(LogLevel.Information, "Worker {Worker} has left.")]
    private partial void LogLeft(string worker);

    [LoggerMessage(
        LogLevel.Warning, "Worker {Worker} is shut out: {Reason}. To keep it out under any name, revoke the token {Token}.")]
    private partial void LogShutOut(string worker, string reason, string token);
}
