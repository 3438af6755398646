namespace Downrun.Bench.Features;

/// <summary>One input of a feature, as each interface and the peer are given it. An interface that lacks the feature has null.</summary>
/// <param name="Command">The console's arguments. <see cref="File"/> lies in its folder as <see cref="FileName"/>.</param>
/// <param name="Peer">Runs the peer in that folder.</param>
internal sealed record Sample(string[] Command, Func<string, Measurement> Peer)
{
    public const string FileName = "input.txt";

    public string File { get; init; } = "";

    public int ExitCode { get; init; }

    /// <summary>What is submitted to the HTTP API: one job for each body.</summary>
    public (string Route, object[] Bodies)? Request { get; init; }

    public Func<Task>? Call { get; init; }
}

/// <summary>A row of the benchmark: it draws one fresh input after another.</summary>
/// <param name="Inputs">How many are timed.</param>
internal sealed record Feature(string Name, string PeerName, int Inputs, Func<Sample> Draw);
