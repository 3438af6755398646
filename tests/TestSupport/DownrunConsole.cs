using System.Diagnostics;
using System.Text.Json;
using Xunit;

namespace Downrun.TestSupport;

/// <summary>
/// The real <c>downrun</c> program, in a working folder and a data folder of its own. The test project must reference it.
/// </summary>
public sealed class DownrunConsole : IDisposable
{
    private readonly TemporaryFolder _root = new();

    public DownrunConsole() => Directory.CreateDirectory(Folder);

    public static string Program { get; } = Repository.Program("Client", "downrun");

    public string Folder => _root.Combine("work");

    public string DataFolder => _root.Combine("data");

    /// <summary>Variables for the runs that follow.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>The host's name for the runs that follow, in a namespace of their own. The test skips where none can be made.</summary>
    public string HostName { get; set; }

    public string PathOf(string name) => Path.Combine(Folder, name);

    /// <summary>Writes a file in the working folder, and returns its name.</summary>
    public string Write(string name, string content)
    {
        File.WriteAllText(PathOf(name), content);
        return name;
    }

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public ToolResult Run(params string[] arguments) => Tool.Run(StartInfo(arguments));

    public ToolResult RunWithInput(string input, params string[] arguments) => Tool.Run(StartInfo(arguments), input);

    public RunningProcess Start(params string[] arguments) => new(StartInfo(arguments));

    /// <summary>Runs lines in bash, with history expansion as at a prompt, and with the program on its path.</summary>
    public ToolResult RunInShell(string script)
    {
        string file = _root.Combine("script");
        File.WriteAllText(file, $"set -H -o history -o pipefail\n{script}\n");
        ProcessStartInfo start = StartInfo([file]);
        start.FileName = Tool.Require("bash");
        string[] folders = [Path.GetDirectoryName(Program), Path.GetDirectoryName(Repository.Program("Silo", "downrun-silo"))];
        start.Environment["PATH"] = string.Join(Path.PathSeparator, [.. folders, start.Environment["PATH"]]);
        return Tool.Run(start);
    }

    public void Dispose() => _root.Dispose();

    private ProcessStartInfo UnderHostName(string[] command)
    {
        string unshare = Tool.Require("unshare");
        string[] naming = ["--uts", "sh", "-c", "hostname \"$0\" && exec \"$@\"", HostName];
        Assert.SkipUnless(Tool.Run(unshare, [.. naming, "true"]).ExitCode == 0, "Namespaces for a host's name are not allowed.");
        return new ProcessStartInfo(unshare, [.. naming, .. command]);
    }

    private ProcessStartInfo StartInfo(string[] arguments)
    {
        ProcessStartInfo start = HostName is null ? new(Program, arguments) : UnderHostName([Program, .. arguments]);
        start.WorkingDirectory = Folder;
        var settings = start.Environment.Keys.Where(name => name.StartsWith("DOWNRUN_", StringComparison.Ordinal));
        foreach (string name in settings.Where(name => name != "DOWNRUN_GMP").ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment["DOWNRUN_DATA"] = DataFolder;
        foreach ((string name, string value) in Variables)
        {
            start.Environment[name] = value;
        }

        return start;
    }
}

/// <summary>Reads what <c>--json</c> printed.</summary>
public static class JsonOutput
{
    public static JsonElement[] JsonLines(this ToolResult result) =>
        [.. result.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonElement.Parse(line))];

    public static JsonElement Json(this ToolResult result) =>
        result.JsonLines() is [var only] ? only : throw new InvalidOperationException($"Expected one JSON line: {result}");

    public static string Text(this JsonElement json, string name) => json.GetProperty(name).GetString();

    public static int Number(this JsonElement json, string name) => json.GetProperty(name).GetInt32();
}
