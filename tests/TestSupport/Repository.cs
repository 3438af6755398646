using Xunit;

namespace Downrun.TestSupport;

/// <summary>Finds the checkout, and the optional <c>shared</c> folder beside it.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>A file or folder under <c>../shared</c>; skips the test when it is not there.</summary>
    public static string Shared(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relativePath));
        if (!Path.Exists(path))
        {
            // It is no part of a clone, so not even the strict run can ask for it.
            Assert.Skip($"../shared/{relativePath} is missing.");
        }

        return path;
    }

    /// <summary>As its project built it for the tests, or another in the folder DOWNRUN_PROGRAMS, such as a release's.</summary>
    public static string Program(string project, string name)
    {
        var tests = new DirectoryInfo(AppContext.BaseDirectory);
        string built = Path.Combine(Root, "src", project, "bin", tests.Parent.Name, tests.Name);
        return Path.Combine(
            Environment.GetEnvironmentVariable("DOWNRUN_PROGRAMS") ?? built, OperatingSystem.IsWindows() ? $"{name}.exe" : name);
    }

    /// <summary>A file that a release made.</summary>
    public static string Fixture(string name) => Path.Combine(Root, "tests", "Silo.Tests", "Fixtures", name);

    /// <summary>The rows below the header of a table in <c>tests/Vectors</c>.</summary>
    public static IEnumerable<string[]> Vectors(string name) =>
        File.ReadLines(Path.Combine(Root, "tests", "Vectors", name)).Skip(1).Select(line => line.Split('\t'));

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Downrun.slnx")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}
