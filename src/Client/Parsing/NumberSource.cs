using System.CommandLine;
using Downrun.Client.Output;
using Downrun.Hosting;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.Client.Parsing;

/// <summary>The numbers that a command works on: one that is typed, or those of a file.</summary>
internal static class NumberSource
{
    private const int ListedLines = 8;

    private static readonly Argument<string> Typed = new("NUMBER")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "Decimal, 0x hex, or an expression with + - * / ^ ( ) n! n# fib(n) M(n) R(n) Phi(n,x) and more.",
    };

    private static readonly Choice<NumberLayout> Layout = new(
        "--layout",
        "Whether the lines of --input are a list or one number.",
        ("list", NumberLayout.List),
        ("wrapped", NumberLayout.Wrapped));

    private static readonly Option<bool> Hex = new("--hex") { Description = "Digits in --input are hex, also without 0x." };

    private static readonly Option<string> Column = new("--column")
    {
        HelpName = "NAME|PLACE|all",
        Description = "Which column of a table to read; places count from 1.",
    };

    public static Option<string> Input { get; } = new("--input")
    {
        HelpName = "FILE",
        Description = "Read numbers from a file, or from - : "
            + "a list, a table, JSON, a sieve file, a log of PFGW or LLR, a hex dump, Primo input, DH parameters or SSH moduli.",
    };

    public static void AddTo(Command command)
    {
        command.Add(Typed);
        command.Add(Input);
        command.Add(Column);
        command.Add(Layout);
        command.Add(Hex);
    }

    public static bool IsGiven(ParseResult parsed) => parsed.GetValue(Typed) is not null || parsed.GetValue(Input) is not null;

    /// <summary>
    /// At least one entry, which is computed each time it is asked for. A bad typed number or an unreadable file throws; a bad line is an
    /// entry with an error.
    /// </summary>
    public static IReadOnlyList<InputNumber> Read(ParseResult parsed)
    {
        (NumberLayout? layout, bool isHex, string? column) = (Layout.Read(parsed), parsed.GetValue(Hex), parsed.GetValue(Column));
        var options = new ReadingOptions(CsvRows.Read) { Layout = layout ?? NumberLayout.Auto, IsHex = isHex, Column = column };
        return (parsed.GetValue(Typed), parsed.GetValue(Input)) switch
        {
            _ when layout is not null && column is not null =>
                throw UserError.BadInput("--column is for a table and --layout for lines; give one"),
            (null, string path) => ReadFile(path, stream => NumberFile.Read(stream, options)),
            (null, null) => throw UserError.BadInput("a NUMBER or --input FILE is needed"),
            (not null, not null) => throw UserError.BadInput("give a NUMBER or --input FILE, not both"),
            _ when layout is not null || isHex =>
                throw UserError.BadInput("--layout and --hex are for --input; a typed hex number starts with 0x"),
            _ when column is not null => throw UserError.BadInput("--column is for --input"),
            (string text, null) => [new InputNumber(null, ReadTyped(text)) { Expression = text.Trim() }],
        };
    }

    public static IReadOnlyList<InputNumber> ReadFile(string path, Func<Stream, NumberFile> read)
    {
        try
        {
            using Stream stream = InputFile.Open(path);
            NumberFile file = read(stream);
            if (file.SkippedLines is { Count: > 0 } skipped)
            {
                string lines = string.Join(", ", skipped.Take(ListedLines)) + (skipped.Count > ListedLines ? ", ..." : "");
                Terminal.Note($"{NameOf(path)}: passed over text on {(skipped.Count == 1 ? "line" : "lines")} {lines}");
            }

            return file.Numbers;
        }
        catch (Exception failure) when (failure is InputException or IOException)
        {
            throw UserError.BadInput($"{NameOf(path)}: {failure.Message}");
        }
    }

    /// <summary>Reports why one of the numbers has no result, also as a JSON line if asked, and returns the exit code.</summary>
    public static int ReportFailure(ParseResult parsed, InputNumber number, UserError error)
    {
        string? path = parsed.GetValue(Input);
        if (parsed.GetValue(SharedOptions.Json))
        {
            JsonLine.PrintError(error, path is null ? null : number.Line ?? 1);
        }

        return (path is null ? error : error.At(PlaceOf(path, number))).Report();
    }

    public static string PlaceOf(string path, InputNumber number) =>
        number.Line is int line ? $"{NameOf(path)}, line {line}" : NameOf(path);

    private static string NameOf(string path) => path == "-" ? "standard input" : path;

    private static BigInteger ReadTyped(string text)
    {
        try
        {
            return NumberExpression.Parse(text);
        }
        catch (InputException) when (text == "-" || File.Exists(text))
        {
            throw UserError.BadInput($"'{text}' is no number; to read the file, give --input {text}");
        }
    }
}
