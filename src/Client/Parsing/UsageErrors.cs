using System.CommandLine;
using System.CommandLine.Parsing;

namespace Downrun.Client.Parsing;

/// <summary>Says in two lines what is wrong with a command line, and suggests the name that was probably meant.</summary>
internal static class UsageErrors
{
    private const int MaxTypos = 2;

    // Two typos turn any word of three letters into many others. In one of four they are mostly a swap.
    private const double LettersPerTypo = 2.5;

    public static void ThrowIfAny(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        if (parsed.Errors.Count == 0 && parsed.Action != command.Action)
        {
            return;
        }

        bool lacksCommand = command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [[not '-', ..], ..];
        string? problem = (lacksCommand ? null : UnknownOption(parsed, command))
            ?? StrayWord(parsed, command)
            ?? (parsed.Errors is [var first, ..] ? first.Message : null);
        if (problem is not null)
        {
            string help = $"downrun {Path(parsed.CommandResult)}--help";
            throw UserError.BadInput(problem).Advise($"See '{help}'.");
        }
    }

    /// <summary>" Did you mean ...?" for the nearest name, or nothing when none is near.</summary>
    public static string Suggest(string typed, IEnumerable<string> names)
    {
        string? nearest = names.MinBy(name => Distance(typed, name));
        double allowed = Math.Min(MaxTypos, (typed.TrimStart('-').Length + 1) / LettersPerTypo);
        return nearest is not null && Distance(typed.TrimStart('-'), nearest.TrimStart('-')) <= allowed
            ? $" Did you mean '{nearest}'?"
            : "";
    }

    private static string Path(CommandResult result) =>
        result.Parent is CommandResult parent ? $"{Path(parent)}{result.Command.Name} " : "";

    // The parser takes an unknown option for an argument, since an argument may be a negative number.
    private static string? UnknownOption(ParseResult parsed, Command command)
    {
        IEnumerable<string> words = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens)
            .Select(token => token.Value).Concat(parsed.UnmatchedTokens);
        string? unknown = parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash)
            ? null
            : words.FirstOrDefault(word => word is ['-', '-', ..] || (word is ['-', char letter] && char.IsAsciiLetter(letter)));
        return unknown is null ? null : $"there is no option '{unknown}'.{Suggest(unknown, command.Options.Select(option => option.Name))}";
    }

    private static string? StrayWord(ParseResult parsed, Command command) => (command, parsed.UnmatchedTokens) switch
    {
        (RootCommand, []) => "a command is needed, as in: downrun prove '2^127-1'",
        (RootCommand, [[>= '0' and <= '9', ..], ..]) => "a command must come before the number. Did you mean 'prove'?",
        ({ Subcommands.Count: > 0 }, []) => $"{command.Name} needs one of: {string.Join(", ", SubcommandNames(command))}",
        ({ Subcommands.Count: > 0 }, [string word, ..]) => $"there is no command '{word}'.{Suggest(word, SubcommandNames(command))}",
        (_, [string word, ..]) => $"'{word}' is one argument too many. An argument with spaces needs quotes.",
        _ => null,
    };

    private static IEnumerable<string> SubcommandNames(Command command) => command.Subcommands.Select(known => known.Name);

    /// <summary>Levenshtein's edit distance, ignoring case.</summary>
    private static int Distance(string typed, string name)
    {
        int[] row = [.. Enumerable.Range(0, name.Length + 1)];
        foreach (char letter in typed.ToLowerInvariant())
        {
            int diagonal = row[0]++;
            for (int i = 1; i < row.Length; i++)
            {
                (row[i], diagonal) = (Math.Min(Math.Min(row[i], row[i - 1]) + 1, diagonal + (letter == name[i - 1] ? 0 : 1)), row[i]);
            }
        }

        return row[^1];
    }
}
