using System.Diagnostics;

namespace Downrun.Silo.Tests.Support;

/// <summary>Two new network namespaces with a cable between them, and no way out. The test skips where none can be made.</summary>
internal sealed class TwoNamespaces : IDisposable
{
    private readonly string[] _names = [$"downrun-{Guid.NewGuid():N}", $"downrun-{Guid.NewGuid():N}"];
    private readonly string _ip;

    public TwoNamespaces()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "Only root can make network namespaces.");
        _ip = Tool.Require("ip");
        Assert.SkipUnless(_names.All(name => Tool.Run(_ip, ["netns", "add", name]).ExitCode == 0), "Network namespaces are not allowed.");
        Configure(0, $"link add cable type veth peer name cable netns {_names[1]}");
        for (int side = 0; side < _names.Length; side++)
        {
            Configure(side, $"address add {AddressOf(side)}/24 dev cable");
            Configure(side, "link set cable up");
            Configure(side, "link set lo up");
        }
    }

    public static string AddressOf(int side) => $"192.0.2.{side + 1}";

    public SiloProcess StartSilo(int side, params string[] arguments) => new(
        _ip, new Dictionary<string, string>(),
        ["netns", "exec", _names[side], SiloProcess.Program, "--address", AddressOf(side), .. arguments]);

    public ProcessStartInfo StartInfo(int side, string[] command) => new(_ip, ["netns", "exec", _names[side], .. command]);

    public ToolResult Run(int side, string[] command) => Tool.Run(StartInfo(side, command));

    public void Dispose() => Array.ForEach(_names, name => Tool.Run(_ip, ["netns", "delete", name]));

    private void Configure(int side, string command) => Assert.Equal("", Tool.Run(_ip, ["-n", _names[side], .. command.Split(' ')]).Error);
}
