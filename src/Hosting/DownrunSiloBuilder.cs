using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.Hosting.Storage;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Storage;

namespace Downrun.Hosting;

internal static class DownrunSiloBuilder
{
    private const int MostBusyDrivers = 16;

    /// <summary>What every silo needs, embedded or not: the grains and their storage.</summary>
    public static ISiloBuilder UseDownrun(this ISiloBuilder silo, GrainSettings settings, JobDatabase database, IJobLocks locks)
    {
        silo.Configure<ClusterOptions>(ClusterIdentity.Apply);
        silo.Configure<SiloOptions>(options => options.SiloName = ClusterIdentity.NewSiloName());
        if (settings.IsUnattended)
        {
            // With the default directory, a silo that leaves deactivates every grain whose entry it held, and so restarts healthy jobs.
#pragma warning disable ORLEANSEXP003
            silo.AddDistributedGrainDirectory();
#pragma warning restore ORLEANSEXP003
        }

        // A job's driver may compute on a thread of the pool for a while, and must not keep the others, or a probe, waiting for one.
        ThreadPool.GetMinThreads(out int workers, out int ports);
        ThreadPool.SetMinThreads(Math.Max(workers, settings.IsUnattended ? MostBusyDrivers : 0), ports);

        // Orleans refuses to activate a grain whose collection would be due before its last one, as after the wall clock steps back.
        var clock = new SteadyClock();
        foreach (string use in (string[])[TimeProviderNames.ActivationManagement, TimeProviderNames.Grains, TimeProviderNames.SystemTimers])
        {
            silo.Services.AddKeyedSingleton<TimeProvider>(use, clock);
        }

        // There is one grain for each job and a few for each silo. The default allocates room for a million.
        silo.Configure<GrainDirectoryOptions>(options => options.CacheSize = 4096);
        silo.Configure<GrainCollectionOptions>(options => options.CollectionAge = TimeSpan.FromMinutes(2));
        silo.AddAdoNetGrainStorageAsDefault(options =>
        {
            options.Invariant = database.Invariant;
            options.DataSource = database.DataSource;
            options.DeleteStateOnClear = true;
            options.GrainStorageSerializer = new RowSerializer();
        });
        silo.Services.AddSingleton<IJobDatabase>(database).AddSingleton(locks).AddDownrunGrains(settings);
        return silo;
    }

    /// <summary>Rows are bytes in Downrun's own encoding, so what is stored does not depend on a version of Orleans.</summary>
    private sealed class RowSerializer : IGrainStorageSerializer
    {
        public BinaryData Serialize<T>(T? input) => new(((StoredRow)(object)input!).Content);

        public T Deserialize<T>(BinaryData input) => (T)(object)new StoredRow { Content = input.ToArray() };
    }
}
