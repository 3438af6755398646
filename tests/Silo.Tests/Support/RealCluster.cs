using Downrun.Grains;
using Downrun.Hosting.Access;

namespace Downrun.Silo.Tests.Support;

/// <summary>Silo processes on a PostgreSQL of their own, and a client.</summary>
internal sealed class RealCluster : IAsyncDisposable
{
    private readonly string[] _arguments;

    private RealCluster(string[] arguments) => _arguments = arguments;

    public PostgresServer Database { get; } = new();

    public List<SiloProcess> Silos { get; } = [];

    public JobClient Jobs { get; private set; }

    /// <summary>Starts all silos at once on the empty database.</summary>
    public static async Task<RealCluster> StartAsync(int silos, params string[] arguments)
    {
        var cluster = new RealCluster(arguments);
        try
        {
            await Task.WhenAll(Enumerable.Range(0, silos).Select(_ => cluster.AddSiloAsync()));
            var connection = new ClusterConnection { Database = cluster.Database.ConnectionString };
            cluster.Jobs = await connection.ConnectAsync(TestContext.Current.CancellationToken);
            return cluster;
        }
        catch
        {
            await cluster.DisposeAsync();
            throw;
        }
    }

    public async Task<SiloProcess> AddSiloAsync()
    {
        var silo = new SiloProcess(["--cluster", Database.Url, .. _arguments]);
        Silos.Add(silo);
        await silo.UntilReadyAsync();
        return silo;
    }

    public SiloProcess HomeOf(JobStatus job) => Silos.Single(silo => silo.Address == job.Silo);

    public async ValueTask DisposeAsync()
    {
        await (Jobs?.DisposeAsync() ?? default);
        Silos.ForEach(silo => silo.Dispose());
        Database.Dispose();
    }
}
