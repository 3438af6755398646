using System.Diagnostics;
using Downrun.Grains;
using Downrun.Hosting.Storage.Migrations;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Hosting.Storage;

/// <summary>
/// Finds out, before a silo joins, which of the members that a database lists are its own and alive. A restored copy lists the silos
/// of the original, which still answer; joining them would put one cluster on two databases.
/// </summary>
internal sealed class Roll(PostgresDatabase database)
{
    /// <summary>Differs in any copy. It also changes with a restart or a failover, after which the live silos sign again.</summary>
    private const string Place =
        "concat_ws(' ', extract(epoch FROM pg_postmaster_start_time()), current_database(), 'downrun_schema'::regclass::oid)";

    public const string Sign = $"UPDATE downrun_schema SET place = {Place} WHERE place <> {Place}";

    /// <summary>Three times the period in which a silo writes that it is alive.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan PollPeriod = TimeSpan.FromMilliseconds(500);

    /// <summary>Declares dead those in doubt that show no sign of life here. A dead member's row refuses nobody.</summary>
    /// <exception cref="JobException">A silo of another release is alive.</exception>
    public async Task CallAsync(int schemaVersion)
    {
        Member[] listed = schemaVersion == 0 ? [] : await ReadAsync();
        bool isOwn = await IsSignedAsync(schemaVersion);
        long start = Stopwatch.GetTimestamp();
        while (InDoubt().Any() && Stopwatch.GetElapsedTime(start) < Patience)
        {
            await Task.Delay(PollPeriod);
            Member[] now = await ReadAsync();
            Member[] alive = Array.FindAll(now, member => !listed.Contains(member));
            if (Array.Find(alive, member => member.Release != Release.Name) is Member other)
            {
                throw new JobException(
                    JobProblem.Incompatible, Release.Mismatch($"The silo at {other.Address}", other.Release) + " Stop it first.");
            }

            isOwn = isOwn || alive.Length > 0 || await IsSignedAsync(schemaVersion);
            listed = now;
        }

        foreach (Member silent in InDoubt())
        {
            await database.ExecuteAsync(
                "UPDATE downrun_clusters SET version = version + 1;"
                + $"UPDATE downrun_silos SET status = {MembershipSchema.Dead} WHERE name = @p0",
                silent.Name);
        }

        IEnumerable<Member> InDoubt() => listed.Where(member => !isOwn || member.Release != Release.Name);
    }

    private async Task<bool> IsSignedAsync(int schemaVersion) =>
        schemaVersion == Schema.Version && await database.ExecuteAsync($"SELECT 1 FROM downrun_schema WHERE place = {Place}");

    private async Task<Member[]> ReadAsync() =>
    [
        .. await database.QueryAsync(
            $"SELECT name, address || ':' || port, alive::text FROM downrun_silos WHERE status <> {MembershipSchema.Dead}",
            row => new Member(row.GetString(0), row.GetString(1), row.GetString(2))),
    ];

    private sealed record Member(string Name, string Address, string LastSeen)
    {
        public string? Release => ClusterIdentity.ReleaseOf(Name);
    }
}
