using System.Reflection;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Consoles and silos of one cluster are of one release.</summary>
internal static class Release
{
    public static string Name { get; } =
        typeof(Release).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    /// <param name="other">Who has the release, as the subject of a sentence.</param>
    /// <param name="release">Null if it does not tell, as none did before 1.2.</param>
    public static string Mismatch(string other, string? release) =>
        $"{other} is of {(release is null ? "an earlier release" : $"release {release}")}, and this is {Name}. A cluster has one release.";
}
