using Downrun.Grains.Scheduling;
using Downrun.Grains.Workers;

namespace Downrun.Grains.RemoteWorkers;

/// <summary>Makes the workers that any silo has announced members of this silo's scheduler.</summary>
internal sealed class Rosters(Dispatcher dispatcher)
{
    private readonly Dictionary<string, (long Version, Dictionary<string, Member> Members)> _bySilo = [];

    public void Take(string silo, long version, RosterEntry[] workers)
    {
        lock (_bySilo)
        {
            (long known, Dictionary<string, Member> members) = _bySilo.GetValueOrDefault(silo, (0, []));
            if (version <= known)
            {
                return;
            }

            _bySilo[silo] = (version, members);
            foreach (string key in members.Keys.Except(workers.Select(worker => worker.Key)).ToArray())
            {
                members.Remove(key, out Member? left);
                dispatcher.Tell(new SchedulerEvent.MemberLeft(left!));
            }

            foreach (RosterEntry worker in workers.Where(worker => !members.ContainsKey(worker.Key)))
            {
                members[worker.Key] = new Member(worker.Key, worker.Name)
                {
                    IsWorker = true,
                    IsTrusted = worker.IsTrusted,
                    Token = worker.Token,
                };
                dispatcher.Tell(new SchedulerEvent.MemberJoined(members[worker.Key]));
            }
        }
    }

    /// <summary>A silo's address is never used again, so no announcement that is still on its way counts.</summary>
    public void Forget(string silo) => Take(silo, long.MaxValue, []);
}
