using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using System.Threading.Channels;
using Xunit;

namespace Downrun.TestSupport;

/// <summary>A process that a test watches and signals while it runs. Disposing kills it.</summary>
public sealed class RunningProcess : IDisposable
{
    private static readonly TimeSpan HangLimit = TimeSpan.FromMinutes(5);

    private readonly Process _process;
    private readonly Channel<string> _unseenLines = Channel.CreateUnbounded<string>();
    private readonly Task<string> _output;
    private readonly Task<string> _error;

    public RunningProcess(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        _process = Process.Start(start);
        _output = _process.StandardOutput.ReadToEndAsync();
        _error = ReadErrorAsync();
    }

    public bool HasExited => _process.HasExited;

    public long ResidentBytes
    {
        get
        {
            _process.Refresh();
            return _process.WorkingSet64;
        }
    }

    /// <summary>The match in the next line of standard error that has one.</summary>
    public async Task<Match> WaitForErrorLineAsync(string pattern)
    {
        using var limit = new CancellationTokenSource(HangLimit);
        await using var killer = limit.Token.Register(Kill);
        await foreach (string line in _unseenLines.Reader.ReadAllAsync())
        {
            if (Regex.Match(line, pattern) is { Success: true } match)
            {
                return match;
            }
        }

        throw new InvalidOperationException($"The process ended, or hung, without printing /{pattern}/: {await WaitForExitAsync()}");
    }

    /// <summary>Sends a signal such as INT, TERM, STOP or CONT.</summary>
    public void Signal(string name)
    {
        string command = $"kill -{name} {_process.Id.ToString(CultureInfo.InvariantCulture)}";
        Assert.Equal(0, Tool.Run(Tool.Require("sh"), ["-c", command]).ExitCode);
    }

    /// <summary>SIGKILL.</summary>
    public void Kill() => _process.Kill();

    public async Task<ToolResult> WaitForExitAsync()
    {
        await _process.WaitForExitAsync().WaitAsync(HangLimit);
        return new ToolResult(_process.ExitCode, await _output, await _error);
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private async Task<string> ReadErrorAsync()
    {
        var lines = new List<string>();
        while (await _process.StandardError.ReadLineAsync() is string line)
        {
            lines.Add(line);
            _unseenLines.Writer.TryWrite(line);
        }

        _unseenLines.Writer.Complete();
        return string.Join('\n', lines);
    }
}
