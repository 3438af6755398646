using Microsoft.Extensions.Logging;

namespace Downrun.Grains;

internal static partial class GrainLog
{
    [LoggerMessage(LogLevel.Information, "Job {Job} of {Digits} digits runs here, from step {Steps}.")]
    public static partial void JobStarted(this ILogger logger, string job, int digits, int steps);

    [LoggerMessage(LogLevel.Information, "Job {Job} has left off at step {Steps}: {State}. {Stage}")]
    public static partial void JobEnded(this ILogger logger, string job, int steps, JobState state, string stage);

    [LoggerMessage(LogLevel.Information, "Job {Job}: {Action} by {Actor}. It is now {State}.")]
    public static partial void JobActedOn(this ILogger logger, string job, JobAction action, string actor, string state);

    [LoggerMessage(LogLevel.Error, "Job {Job} has failed.")]
    public static partial void JobFailed(this ILogger logger, Exception failure, string job);

    [LoggerMessage(LogLevel.Warning, "Job {Job} waits for storage. {Cause}")]
    public static partial void JobWaitsForStorage(this ILogger logger, string job, string cause);

    [LoggerMessage(LogLevel.Warning, "Job {Job} caught a wrong result, and redoes it: {Detail}")]
    public static partial void WrongResult(this ILogger logger, string job, string detail);

    [LoggerMessage(LogLevel.Warning, "Work of job {Job} on {Kind} {Silo} is handed out again ({Reason}). {Detail}")]
    public static partial void WorkRetried(this ILogger logger, string job, string kind, string silo, string reason, string? detail);

    [LoggerMessage(LogLevel.Information, "Silo {Silo} has joined the cluster.")]
    public static partial void PeerJoined(this ILogger logger, string silo);

    [LoggerMessage(LogLevel.Information, "{Kind} {Silo} was late with urgent work, and for a while gets it last.")]
    public static partial void PeerLags(this ILogger logger, string kind, string silo);

    [LoggerMessage(LogLevel.Information, "Silo {Silo} has left the cluster.")]
    public static partial void PeerLeft(this ILogger logger, string silo);

    [LoggerMessage(LogLevel.Debug, "Lost jobs cannot be revived just now: {Cause}")]
    public static partial void RevivalFailed(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Information, "Draining: jobs move to other silos, and running work may finish.")]
    public static partial void Draining(this ILogger logger);
}
