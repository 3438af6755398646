using System.Diagnostics;
using Downrun.Grains;
using Downrun.Grains.Workers;
using Downrun.Hosting.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Downrun.Silo.Startup;

/// <summary>
/// Holds a silo's start until its database answers, and ends a silo that could leave only through a database that is down.
/// </summary>
internal sealed partial class DatabaseWatch(
    PostgresDatabase database,
    Readiness readiness,
    IHostApplicationLifetime lifetime,
    IServiceProvider services,
    ILogger<DatabaseWatch> logger) : IHostedService
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ProbePatience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan ReminderPeriod = TimeSpan.FromMinutes(1);

    /// <summary>A server that keeps saying no is given up, since a pooler reports a wrong password as it does a lost connection.</summary>
    private static readonly TimeSpan RefusalPatience = TimeSpan.FromSeconds(30);

    /// <summary>For the log's own thread to write the last line.</summary>
    private static readonly TimeSpan LogTime = TimeSpan.FromMilliseconds(250);

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        lifetime.ApplicationStopping.Register(() => _ = Task.Run(EndIfStuckAsync, CancellationToken.None));
        (Obstacle? logged, long loggedAt, long firstSeen) = (null, 0, 0);
        while (await database.FindObstacleAsync(cancellationToken) is { } obstacle)
        {
            readiness.StartingStage = "waiting for the database";
            firstSeen = obstacle == logged ? firstSeen : Stopwatch.GetTimestamp();
            if (obstacle.IsRefusal && Stopwatch.GetElapsedTime(firstSeen) > RefusalPatience)
            {
                throw new JobException(JobProblem.Storage, obstacle.Message);
            }

            if (obstacle != logged || Stopwatch.GetElapsedTime(loggedAt) > ReminderPeriod)
            {
                LogWaiting(obstacle.Message);
                (logged, loggedAt) = (obstacle, Stopwatch.GetTimestamp());
            }

            await Task.Delay(RetryPause, cancellationToken);
        }

        readiness.StartingStage = "starting";
        await database.MigrateAsync();
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>
    /// Orleans tries to record the departure for as long as it takes. Every step that was shown is saved, so nothing is lost without it.
    /// </summary>
    private async Task EndIfStuckAsync()
    {
        long start = Stopwatch.GetTimestamp();
        Workshop workshop = services.GetRequiredService<Workshop>();
        do
        {
            await Task.Delay(RetryPause);
        }
        while (Stopwatch.GetElapsedTime(start) < SiloHost.ShutdownTime - ProbePatience
            && (workshop.Load.BusyThreads > 0 || await AnswersAsync()));

        LogUnrecorded();
        await Task.Delay(LogTime);
        Environment.Exit(0);
    }

    private async Task<bool> AnswersAsync()
    {
        try
        {
            return await database.FindObstacleAsync(CancellationToken.None).WaitAsync(ProbePatience) is null;
        }
        catch (Exception failure) when (failure is JobException or TimeoutException)
        {
            return false;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Not ready, and waiting for the database. {Cause}")]
    private partial void LogWaiting(string cause);

    [LoggerMessage(
        LogLevel.Warning, "Ending without a word to the database, which does not answer. The other silos will notice, and take over.")]
    private partial void LogUnrecorded();
}
