using Downrun.Grains;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Orleans.Configuration;

namespace Downrun.Hosting;

/// <summary>What silos and clients must agree on.</summary>
internal static class ClusterIdentity
{
    /// <summary>Longer than a wait for a change of status, and short enough to get past a frozen silo.</summary>
    public static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(20);

    /// <summary>A silo's name in the table of members begins with its release.</summary>
    public static string NewSiloName() => $"{Release.Name}/{Guid.NewGuid():N}";

    public static string? ReleaseOf(string siloName) => siloName.Split('/') is [string release, _] ? release : null;

    /// <inheritdoc cref="Release.Mismatch"/>
    public static void RequireSameRelease(string other, string? release)
    {
        if (release != Release.Name)
        {
            throw new JobException(JobProblem.Incompatible, Release.Mismatch(other, release is null ? null : UserText.Printable(release)));
        }
    }

    /// <summary>One database holds one cluster, so the names are fixed. The membership tables hold them.</summary>
    public static void Apply(ClusterOptions options) => options.ClusterId = options.ServiceId = "downrun";
}
