using Downrun.NumberTheory.Input;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace Downrun.Silo.Telemetry;

/// <summary>
/// One line an entry. Orleans attaches exceptions to ordinary events, such as a refused stranger, so only their cause is shown.
/// </summary>
internal sealed class TextLogFormatter() : ConsoleFormatter(FormatName)
{
    public const string FormatName = "downrun";

    private static readonly string[] Levels = ["trce", "dbug", "info", "warn", "fail", "crit"];

    private readonly bool _showsStacks = Environment.GetEnvironmentVariable("DOWNRUN_DEBUG") == "1";

    public override void Write<TState>(in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        Exception? failure = logEntry.Exception;
        string cause = failure is null ? "" : $" ({(_showsStacks ? failure.ToString() : failure.GetBaseException().Message)})";
        string text = UserText.Printable((logEntry.Formatter(logEntry.State, failure) + cause).ReplaceLineEndings(" "));
        string level = Levels[(int)logEntry.LogLevel];
        textWriter.WriteLine(FormattableString.Invariant($"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} {level}: {logEntry.Category}: {text}"));
    }
}
