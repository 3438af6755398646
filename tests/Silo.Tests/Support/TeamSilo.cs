using Downrun.Hosting.Tokens;

namespace Downrun.Silo.Tests.Support;

/// <summary>One silo for all the tests of a class, with a token for each member of a team. Each test uses numbers of its own.</summary>
public sealed class TeamSilo : IAsyncLifetime
{
    public const string StatusToken = "correct-horse-battery";
    public const int JobsPerToken = 3;

    internal SiloProcess Silo { get; } = new(
        "--status-token", StatusToken, "--max-jobs-per-token", $"{JobsPerToken}", "--http-prefix", "/tools");

    internal ApiClient Viewer { get; private set; }

    internal ApiClient Alice { get; private set; }

    internal ApiClient Bob { get; private set; }

    internal ApiClient Admin { get; private set; }

    public async ValueTask InitializeAsync()
    {
        await Silo.UntilReadyAsync();
        Viewer = await Silo.ClientAsync("viewer", Role.Viewer);
        Alice = await Silo.ClientAsync("alice", Role.Submitter);
        Bob = await Silo.ClientAsync("bob", Role.Submitter);
        Admin = await Silo.ClientAsync("admin", Role.Admin);
    }

    public ValueTask DisposeAsync()
    {
        Silo.Dispose();
        return default;
    }
}
