using Downrun.Client.Output;
using Downrun.Grains;
using Downrun.Hosting;
using Downrun.NumberTheory.Work;

namespace Downrun.Client;

/// <summary>Ends a command, or one of its inputs, with a message and no stack trace.</summary>
internal sealed class UserError(int code, string message) : Exception(message)
{
    public int Code { get; } = code;

    /// <summary>What to do about it, in lines of their own.</summary>
    public IReadOnlyList<string> Advice { get; private init; } = [];

    public static UserError BadInput(string message) => new(ExitCode.BadInput, message);

    public static UserError CouldNotFinish(string message) => new(ExitCode.CouldNotFinish, message);

    /// <summary>What the user is told about any failure.</summary>
    public static UserError From(Exception failure) => failure switch
    {
        UserError error => error,
        OperationCanceledException => new UserError(ExitCode.Interrupted, "interrupted"),
        JobException { Problem: JobProblem.NotFound or JobProblem.Refused } => BadInput(failure.Message),
        JobException => CouldNotFinish(failure.Message),
        FormatException => BadInput(failure.Message),
        IOException or UnauthorizedAccessException or InvalidDataException => CouldNotFinish(failure.Message),
        _ when OutOfMemory.Describe(failure) is string shortage => CouldNotFinish(shortage),
        _ when Environment.GetEnvironmentVariable("DOWNRUN_DEBUG") == "1" => CouldNotFinish(failure.ToString()),
        _ => CouldNotFinish($"unexpected {failure.GetType().Name}: {failure.Message} (DOWNRUN_DEBUG=1 shows where)"),
    };

    public UserError Advise(string line) => new(Code, Message) { Advice = [.. Advice, line] };

    /// <summary>The same error, said of a file or one of its lines.</summary>
    public UserError At(string place) => new(Code, $"{place}: {Message}") { Advice = Advice };

    /// <summary>The message and the advice, for JSON.</summary>
    public string InFull() => Passwords.Hide(string.Join('\n', [Message, .. Advice]));

    /// <summary>Prints the message to standard error, and returns the exit code.</summary>
    public int Report()
    {
        Terminal.Note($"downrun: {Passwords.Hide(Message)}");
        foreach (string line in Advice)
        {
            Terminal.Note(Passwords.Hide(line));
        }

        return Code;
    }
}
