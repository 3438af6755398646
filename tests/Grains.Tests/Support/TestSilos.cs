using System.Collections.Concurrent;
using System.Reflection;
using Downrun.Grains.Workers;
using Downrun.Hosting;
using Downrun.Hosting.Access;
using Downrun.Hosting.Storage;
using Downrun.NumberTheory.Work;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Orleans.Configuration;
using Orleans.TestingHost;

namespace Downrun.Grains.Tests.Support;

/// <summary>A TestingHost cluster of one-thread silos on one SQLite file.</summary>
internal sealed class TestSilos : IAsyncDisposable, ILoggerProvider, ILogger
{
    private readonly TemporaryFolder _folder = new();
    private int _threads;

    public InProcessTestCluster Cluster { get; private set; }

    public JobClient Jobs { get; private set; }

    public ConcurrentQueue<string> Log { get; } = new();

    /// <summary>Stands between a worker grain and each order that comes from another silo.</summary>
    public Func<IIncomingGrainCallContext, Task> OnRemoteOrder { get; set; } = call => call.Invoke();

    /// <summary>Stands before each request for a piece of an operand.</summary>
    public Func<IIncomingGrainCallContext, Task> OnPiece { get; set; } = call => call.Invoke();

    public static async Task<TestSilos> StartAsync(
        short silos, int maxJobs = GrainSettings.DefaultMaxJobs, Func<GrainSettings, GrainSettings> adjust = null)
    {
        var started = new TestSilos();
        var database = new SqliteDatabase(started._folder.Combine("downrun.db"));
        await database.MigrateAsync();
        var builder = new InProcessTestClusterBuilder(silos);
        builder.Options.ClusterId = builder.Options.ServiceId = "downrun";
        builder.Options.ConfigureFileLogging = false;

        // The test host would put a grain directory of its own in the place of the silo's, and its switch is not public.
        builder.Options.GetType().GetProperty("UseTestClusterGrainDirectory", BindingFlags.Instance | BindingFlags.NonPublic)
            .SetValue(builder.Options, false);
        builder.ConfigureSilo((options, silo) =>
        {
            var settings = new GrainSettings
            {
                Threads = 1,
                IsUnattended = true,
                MaxJobs = maxJobs,
                ReadItem = Scripts.ReadWork,
                LatenessAllowance = Waiting.Limit,
                Cache = new SiloName(options.SiloName),
                OrderCheckPeriod = TimeSpan.FromMilliseconds(300),
                DrainTime = TimeSpan.FromMilliseconds(200),
            };
            settings = adjust?.Invoke(settings) ?? settings;
            started._threads = settings.Threads;
            silo.UseDownrun(settings, database, new NoLocks());
            silo.AddIncomingGrainCallFilter(
                call => call.MethodName == nameof(ISiloGrain.ReadOperandAsync) ? started.OnPiece(call) : call.Invoke());
            silo.AddIncomingGrainCallFilter(call =>
            {
                bool isRemoteOrder = call.Grain is IWorkerGrain && call.Request.GetArgument(0) is WorkOrder order
                    && order.Sender != call.TargetId.Key.ToString();
                return isRemoteOrder ? started.OnRemoteOrder(call) : call.Invoke();
            });
            silo.ConfigureLogging(logging => logging.ClearProviders().AddProvider(started));
        });
        builder.ConfigureClient(
            client => client.Configure<ClientMessagingOptions>(options => options.ResponseTimeout = ClusterIdentity.ResponseTimeout));
        started.Cluster = builder.Build();
        await started.Cluster.DeployAsync();
        started.Jobs = new JobClient(started.Cluster.Client);
        await started.UntilAllKnowEachOtherAsync();
        return started;
    }

    public Task UntilAllKnowEachOtherAsync() =>
        Waiting.UntilAsync(() => Cluster.GetActiveSilos().All(silo => RunnerOn(silo).Width == _threads * Cluster.GetActiveSilos().Count()));

    /// <summary>The runner that a job on the first silo has.</summary>
    public IWorkRunner Runner(string jobId = "job") => RunnerOn(Cluster.Silos[0], jobId);

    public async ValueTask DisposeAsync()
    {
        await Cluster.DisposeAsync();
        _folder.Dispose();
    }

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    void IDisposable.Dispose()
    {
    }

    IDisposable ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    void ILogger.Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
        Log.Enqueue(formatter(state, exception));

    private static IWorkRunner RunnerOn(InProcessSiloHandle silo, string jobId = "job") =>
        silo.ServiceProvider.GetRequiredService<Dispatcher>().RunnerFor(new JobShare(jobId), new CoreTime(), () => null);
}
