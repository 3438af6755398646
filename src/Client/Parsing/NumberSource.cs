using System.CommandLine;
using System.Text.Json.Nodes;
using Downrun.Client.Output;
using Downrun.Hosting;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Parsing;

/// <summary>The numbers that a command works on: one that is typed, or those of a file.</summary>
internal static class NumberSource
{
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

    private static readonly Option<string[]> Input = new("--input")
    {
        HelpName = "FILE",
        Description = "Read numbers from a file, a folder, a zip or gzip archive, or - ; it may be repeated. A file is "
            + "a list, a table, JSON, a sieve file, a log of PFGW or LLR, a hex dump, Primo input, DH parameters or SSH moduli.",
    };

    public static Option<bool> Unordered { get; } =
        new("--unordered") { Description = "With --input, print each result when it is known." };

    public static void AddTo(Command command)
    {
        command.Add(Typed);
        command.Add(Input);
        command.Add(Column);
        command.Add(Layout);
        command.Add(Hex);
        command.Add(Unordered);
    }

    public static bool IsGiven(ParseResult parsed) => parsed.GetValue(Typed) is not null || HasInput(parsed);

    public static bool HasInput(ParseResult parsed) => PathsIn(parsed).Length > 0;

    /// <summary>
    /// At least one entry, which is computed each time it is asked for. A bad typed number or an unreadable file throws; a bad line is an
    /// entry with an error.
    /// </summary>
    public static IReadOnlyList<InputNumber> Read(ParseResult parsed)
    {
        ReadingOptions options = ReadOptions(parsed);
        return parsed.GetValue(Typed) is string text
            ? [new InputNumber(null, ReadTyped(text)) { Expression = text.Trim() }]
            : NumberFiles.Read(PathsIn(parsed), options);
    }

    /// <summary>The same numbers in portions. A plain list on standard input gives one for the lines that have come so far.</summary>
    public static IEnumerable<IReadOnlyList<InputNumber>> ReadAsTheyCome(ParseResult parsed) =>
        PathsIn(parsed) is ["-"] && ReadOptions(parsed) is { Layout: NumberLayout.List } options
            ? ArrivingList.Read(options)
            : [Read(parsed)];

    public static IReadOnlyList<InputNumber> ReadFile(string path, Func<Stream, NumberFile> read)
    {
        IReadOnlyList<InputNumber> numbers = [];
        NumberFiles.Guard(path, () =>
        {
            using Stream stream = InputFile.Open(path);
            NumberFile file = read(stream);
            NumberFiles.NoteSkippedLines(path, file);
            numbers = file.Numbers;
        });
        return numbers;
    }

    /// <summary>Reports why one of the numbers has no result, also as a JSON line if asked, and returns the exit code.</summary>
    public static int ReportFailure(ParseResult parsed, InputNumber number, UserError error)
    {
        string? path = number.File?.Path ?? PathsIn(parsed).FirstOrDefault();
        if (parsed.GetValue(SharedOptions.Json))
        {
            JsonLine.PrintError(error, path is null ? null : number.Line ?? 1, number.File?.Path);
        }

        return (path is null ? error : error.At(PlaceOf(path, number))).Report();
    }

    /// <summary>The line of a number whose list was interrupted before its result.</summary>
    /// <param name="id">The job that has it, or would have had it.</param>
    public static void ReportUnfinished(ParseResult parsed, InputNumber number, string id)
    {
        if (parsed.GetValue(SharedOptions.Json))
        {
            JsonLine.Print(new JsonObject { ["id"] = id, ["state"] = "interrupted" }.WithOrigin(number));
        }
        else
        {
            Terminal.Result($"{Display.Place(number)}{Display.Number(number)} is unfinished: {id}");
        }
    }

    public static string PlaceOf(string path, InputNumber number) =>
        NumberFiles.NameOf(path) + (number.Line is int line ? $", line {line}" : "");

    private static string[] PathsIn(ParseResult parsed) => parsed.GetValue(Input) ?? [];

    /// <summary>Throws if the options do not go together.</summary>
    private static ReadingOptions ReadOptions(ParseResult parsed)
    {
        (NumberLayout? layout, bool isHex, string? column) = (Layout.Read(parsed), parsed.GetValue(Hex), parsed.GetValue(Column));
        string? refusal = (parsed.GetValue(Typed), HasInput(parsed)) switch
        {
            _ when layout is not null && column is not null => "--column is for a table and --layout for lines; give one",
            (null, true) => null,
            (null, false) => "a NUMBER or --input FILE is needed",
            (not null, true) => "give a NUMBER or --input FILE, not both; several files need an --input each",
            _ when layout is not null || isHex => "--layout and --hex are for --input; a typed hex number starts with 0x",
            _ when column is not null => "--column is for --input",
            _ => parsed.GetValue(Unordered) ? "--unordered is for --input" : null,
        };
        return refusal is null
            ? new ReadingOptions(CsvRows.Read) { Layout = layout ?? NumberLayout.Auto, IsHex = isHex, Column = column }
            : throw UserError.BadInput(refusal);
    }

    private static BigInteger ReadTyped(string text)
    {
        try
        {
            return NumberExpression.Parse(text);
        }
        catch (InputException) when (text == "-" || Path.Exists(text))
        {
            throw UserError.BadInput($"'{text}' is no number; to read the file, give --input {text}");
        }
    }
}
