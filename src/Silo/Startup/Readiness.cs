using Downrun.Grains;
using Downrun.Grains.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Downrun.Silo.Startup;

/// <summary>
/// Whether the silo takes work. A database that is lost later is no obstacle: the silo then still says what its jobs wait for.
/// </summary>
internal sealed class Readiness(IHostApplicationLifetime lifetime, IServiceProvider services)
{
    /// <summary>What the start waits for. Anyone may read it, so it names nothing.</summary>
    public string StartingStage { get; set; } = "starting";

    public bool IsServing => lifetime.ApplicationStarted.IsCancellationRequested && !lifetime.ApplicationStopping.IsCancellationRequested;

    public string? Obstacle =>
        lifetime.ApplicationStopping.IsCancellationRequested ? "draining"
        : !IsServing ? StartingStage
        : services.GetRequiredService<ClusterHealth>().IsCutOff
            && services.GetRequiredService<IJobDatabase>().IsUp ? "its calls to the cluster get no answer"
        : null;
}
