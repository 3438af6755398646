using System.Net;
using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.Hosting;
using Downrun.Hosting.Storage;
using Downrun.Silo.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Npgsql;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>A silo that wakes from a freeze knows nothing of it. These are the writes that it then makes, on a real PostgreSQL.</summary>
[Trait("Category", "Thorough")]
public sealed class DeposedSiloTests
{
    private const string Id = "0123456789abcdef";

    private static readonly JobRecord Record = new(new JobStatus { Id = Id, Kind = "search", Updated = DateTime.UtcNow });

    [Fact]
    public async Task The_database_refuses_every_write_of_a_deposed_silo()
    {
        using var server = new PostgresServer();
        var database = new PostgresDatabase(server.Url);
        await database.MigrateAsync();
        using IHost host = new HostBuilder().UseOrleans(silo => silo
            .UseDownrun(new GrainSettings(), database, new NoLocks())
            .ConfigureEndpoints(IPAddress.Loopback, Ports.Next(), gatewayPort: 0)
            .UseAdoNetClustering(options => (options.Invariant, options.DataSource) = (database.Invariant, database.DataSource))).Build();
        await host.StartAsync(Token);
        RowStore store = host.Services.GetRequiredService<RowStore>();
        using var deposed = new JobRows(Id, "search", null, store, Stream.Null);
        await deposed.WriteRecordAsync(Record);
        await deposed.ReplaceAsync("old", [1]);

        await TakeOverDuringAsync(server, () => FailsAsync(JobProblem.Locked, () => deposed.ReplaceAsync("new", [2])));
        await FailsAsync(JobProblem.Locked, () => deposed.ReplaceAsync("old", [2]));
        await FailsAsync(JobProblem.Locked, () => deposed.ReplaceAsync("old", null));
        await FailsAsync(JobProblem.Locked, () => deposed.WriteRecordAsync(Record));
        Assert.Equal("old=01", server.Execute("SELECT string_agg(name || '=' || encode(content, 'hex'), ' ') FROM downrun_rows"));

        // Its successor has finished the job, and a user has deleted it.
        await database.DeleteAsync(Id);
        await FailsAsync(JobProblem.Locked, () => deposed.ReplaceAsync("new", [3]));
        await FailsAsync(JobProblem.Locked, () => deposed.WriteRecordAsync(Record));

        // Nor can it become an owner again, once the table of members has it as dead.
        SiloAddress self = host.Services.GetRequiredService<ILocalSiloDetails>().SiloAddress;
        await host.StopAsync(Token);
        Assert.Equal(MembershipSchema.Dead, server.Execute($"SELECT status::text FROM downrun_silos WHERE port = {self.Endpoint.Port}"));
        using var again = new JobRows(Id, "search", null, store, Stream.Null);
        await FailsAsync(JobProblem.Locked, () => again.WriteRecordAsync(Record));
        Assert.Equal(0L, server.Execute("SELECT (SELECT count(*) FROM downrun_rows) + (SELECT count(*) FROM downrun_jobs)"));
    }

    /// <summary>The write begins while the job is still its silo's, and the takeover commits under it.</summary>
    private static async Task TakeOverDuringAsync(PostgresServer server, Func<Task> write)
    {
        await using var successor = new NpgsqlConnection(server.ConnectionString);
        await successor.OpenAsync(Token);
        await successor.ExecuteAsync("BEGIN; UPDATE downrun_jobs SET run = 'another'");
        Task writing = write();
        await UntilAsync(() => writing.IsCompleted || server.Execute("SELECT 1 FROM pg_locks WHERE NOT granted") is not null);
        await successor.ExecuteAsync("COMMIT");
        await writing;
    }
}
