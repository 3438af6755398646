using System.CommandLine;
using System.Globalization;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Parsing;

/// <summary>Options that mean the same in every command that takes them.</summary>
internal static class SharedOptions
{
    private const int MaxThreads = 4096;

    public static Option<bool> Json { get; } = new("--json") { Description = "Print one JSON object a line." };

    public static Option<bool> Quiet { get; } = new("--quiet") { Description = "Show no progress.", Recursive = true };

    public static Option<string> Output { get; } = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where to write the certificate; - is standard output.",
    };

    public static Option<bool> Force { get; } = new("--force") { Description = "Replace a file that holds something else." };

    public static Choice<CertificateFormat> Format { get; } = new(
        "--format",
        "The certificate's format; by default the one that -o's ending names, or json.",
        [.. FileFormat.All.Select(format => (format.Name, format.Code))]);

    public static Option<string> Threads { get; } = new("--threads")
    {
        HelpName = "N",
        Description = "How many cores to use; by default all (DOWNRUN_THREADS).",
    };

    public static Option<string> Data { get; } = new("--data")
    {
        HelpName = "DIR",
        Description = "The folder of saved work and caches (DOWNRUN_DATA).",
    };

    /// <summary>What <c>--format</c> names, or else the ending of the file that <c>-o</c> names. Any text file may end in .txt.</summary>
    public static CertificateFormat? ChosenFormat(this ParseResult parsed)
    {
        string ending = parsed.GetValue(Output) is string path && !Directory.Exists(path) ? Path.GetExtension(path) : "";
        return Format.Read(parsed)
            ?? FileFormat.All.FirstOrDefault(
                format => format.OwnsEnding && ending.Equals(format.Ending, StringComparison.OrdinalIgnoreCase))?.Code;
    }

    public static int ThreadCount(this ParseResult parsed)
    {
        if (parsed.Integer(Threads, 1, MaxThreads) is BigInteger given)
        {
            return (int)given;
        }

        return parsed.ValueOrVariable(Threads, "DOWNRUN_THREADS") is not string variable ? Environment.ProcessorCount
            : int.TryParse(variable, CultureInfo.InvariantCulture, out int count) && count is >= 1 and <= MaxThreads ? count
            : throw UserError.BadInput($"DOWNRUN_THREADS takes a number from 1 to {MaxThreads}");
    }

    /// <summary>It need not exist yet.</summary>
    public static DataFolder DataFolder(this ParseResult parsed) => new(parsed.ValueOrVariable(Data, "DOWNRUN_DATA"));

    /// <summary>Local threads as <c>--threads</c> asks, with the data folder's cache.</summary>
    public static LocalRunner CreateRunner(this ParseResult parsed) => new(parsed.ThreadCount(), parsed.DataFolder().Cache);

    public static string? ValueOrVariable(this ParseResult parsed, Option<string> option, string variable) =>
        (parsed.GetValue(option) ?? Environment.GetEnvironmentVariable(variable)) is { Length: > 0 } value ? value : null;

    /// <summary>The option's value as a number or expression, possibly negative; null when it was not given.</summary>
    public static BigInteger? Number(this ParseResult parsed, Option<string> option)
    {
        try
        {
            return parsed.GetValue(option) is string text ? NumberExpression.ParseSigned(text) : null;
        }
        catch (InputException failure)
        {
            throw UserError.BadInput($"{option.Name}: {failure.Message}");
        }
    }

    /// <summary>The option's value within a range; null when it was not given.</summary>
    public static BigInteger? Integer(this ParseResult parsed, Option<string> option, BigInteger least, BigInteger most)
    {
        BigInteger? value = parsed.Number(option);
        return value < least || value > most
            ? throw UserError.BadInput(string.Create(CultureInfo.InvariantCulture, $"{option.Name} takes a number from {least} to {most}"))
            : value;
    }
}
