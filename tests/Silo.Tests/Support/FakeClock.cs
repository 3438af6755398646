namespace Downrun.Silo.Tests.Support;

/// <summary>Sets the wall clock of the processes that get its variables, through libfaketime. The test skips without that.</summary>
internal sealed class FakeClock : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public FakeClock()
    {
        string library = (OperatingSystem.IsLinux() ? Directory.GetDirectories("/usr/lib") : [])
            .Select(folder => Path.Combine(folder, "faketime", "libfaketimeMT.so.1"))
            .FirstOrDefault(File.Exists);
        if (library is null)
        {
            Tool.SkipMissing("libfaketime");
        }

        Set(0);
        Variables = new()
        {
            ["LD_PRELOAD"] = library,
            ["FAKETIME_TIMESTAMP_FILE"] = _folder.Combine("offset"),
            ["FAKETIME_NO_CACHE"] = "1",
            ["FAKETIME_DONT_FAKE_MONOTONIC"] = "1",
            ["FAKETIME_FORCE_MONOTONIC_FIX"] = "0",
        };
    }

    public Dictionary<string, string> Variables { get; }

    /// <param name="seconds">Ahead of the true time.</param>
    public void Set(int seconds)
    {
        File.WriteAllText(_folder.Combine("next"), FormattableString.Invariant($"{seconds:+0;-0}\n"));
        File.Move(_folder.Combine("next"), _folder.Combine("offset"), overwrite: true);
    }

    public void Dispose() => _folder.Dispose();
}
