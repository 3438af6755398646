using System.Net;
using Downrun.Grains;
using Downrun.Hosting;
using Downrun.Hosting.Storage;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;

namespace Downrun.Silo.Startup;

internal static class UnattendedSiloBuilder
{
    /// <summary>A silo with ports, which revives its jobs: a member of a cluster, or alone on a data folder.</summary>
    public static ISiloBuilder UseUnattendedDownrun(this ISiloBuilder silo, SiloSettings settings, JobDatabase database)
    {
        var grains = new GrainSettings
        {
            IsUnattended = true,
            Threads = settings.Threads,
            MaxJobs = settings.MaxJobs,
            MaxJobsPerToken = settings.MaxJobsPerToken,
            Cache = settings.Data.Cache,
            OpenJournal = settings.Data.OpenJournal,
        };
        silo.UseDownrun(grains, database, settings.Cluster is null ? settings.Data.Locks : new NoLocks());
        silo.ConfigureEndpoints(settings.Address, settings.SiloPort, settings.GatewayPort);
        silo.Configure<ClusterMembershipOptions>(NoticeLossesSoon);
        silo.Configure<SiloMessagingOptions>(options => options.ResponseTimeout = ClusterIdentity.ResponseTimeout);
        silo.Services.AddSingleton<IFatalErrorHandler, ExitOnExpulsion>();
        return settings.Cluster is null
            ? silo.UseDevelopmentClustering(new IPEndPoint(settings.Address, settings.SiloPort))
            : silo.UseAdoNetClustering(options => (options.Invariant, options.DataSource) = (database.Invariant, database.DataSource));
    }

    /// <summary>
    /// Every job waits while a silo is lost but not yet declared so, and a restarted cluster waits until the rows of
    /// the old silos are stale. Computing has threads of its own, so a healthy silo answers probes at once.
    /// </summary>
    private static void NoticeLossesSoon(ClusterMembershipOptions options)
    {
        options.ProbeTimeout = TimeSpan.FromSeconds(3);
        options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(5);
        options.TableRefreshTimeout = TimeSpan.FromSeconds(10);
    }

    /// <summary>Orleans' own handler aborts the process with a stack trace and a core dump.</summary>
    private sealed class ExitOnExpulsion : IFatalErrorHandler
    {
        public bool IsUnexpected(Exception exception) => true;

        public void OnFatalException(object? sender = null, string? context = null, Exception? exception = null)
        {
            string cause = exception?.Message ?? "the others have declared it dead, as they do when a silo was frozen or cut off";
            Console.Error.WriteLine(
                $"downrun-silo: This silo is no longer a member of its cluster: {Passwords.Hide(cause)}. Start it again to rejoin.");
            Environment.Exit(Program.CouldNotRun);
        }
    }
}
