namespace Downrun.Silo.Tests.Support;

/// <summary>Moves the time of the processes that get its variables, through libfaketime. The test skips where that is missing.</summary>
internal sealed class FakeClock : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    /// <param name="movesUptime">Whether the monotonic clock moves with the wall clock.</param>
    public FakeClock(bool movesUptime)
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
            ["FAKETIME_DONT_FAKE_MONOTONIC"] = movesUptime ? "0" : "1",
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
