using Downrun.Grains.Jobs;
using Downrun.Grains.RemoteWorkers;
using Downrun.Grains.Storage;
using Downrun.Grains.Workers;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Grains;

internal static class GrainServices
{
    /// <summary>
    /// The host adds the default grain storage, an <see cref="IJobDatabase"/> over the same rows, and <see cref="IJobLocks"/>.
    /// </summary>
    public static IServiceCollection AddDownrunGrains(this IServiceCollection services, GrainSettings settings)
    {
        services.AddSingleton(settings)
            .AddSingleton<GrainTelemetry>()
            .AddSingleton<RowStore>()
            .AddSingleton<RunningJobs>()
            .AddSingleton<JobServices>()
            .AddSingleton<ComputePool>()
            .AddSingleton<Dispatcher>()
            .AddSingleton(provider => FromSender(provider.GetRequiredService<IGrainFactory>()))
            .AddSingleton<OperandCache>()
            .AddSingleton<Auditor>()
            .AddSingleton<Rosters>()
            .AddSingleton<WorkerLinks>()
            .AddSingleton<Workshop>()
            .AddSingleton<Courier>()
            .AddPlacementDirector<KeyedSiloPlacement, KeyedSiloDirector>();
        if (settings.IsUnattended)
        {
            services.AddSingleton<ClusterHealth>().AddSingleton<ILifecycleParticipant<ISiloLifecycle>, Caretaker>();
        }

        return services;
    }

    private static OperandSource FromSender(IGrainFactory grains) => async (sender, id, offset, piece) =>
        (await grains.GetGrain<ISiloGrain>(sender).ReadOperandAsync(id, offset).ConfigureAwait(false))?.Bytes.TryCopyTo(piece) == true;
}
