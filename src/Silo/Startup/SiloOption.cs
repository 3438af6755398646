using System.CommandLine;
using System.Globalization;
using Downrun.Grains;

namespace Downrun.Silo.Startup;

/// <summary>An option of the silo, which a variable may give instead: <c>DOWNRUN_SILO_PORT</c> for <c>--silo-port</c>.</summary>
internal sealed class SiloOption
{
    private readonly string _variable;

    /// <param name="name">With its dashes.</param>
    /// <param name="valueName">Null for a switch.</param>
    /// <param name="description">For the help.</param>
    public SiloOption(string name, string? valueName, string description)
    {
        _variable = "DOWNRUN_" + name[2..].Replace('-', '_').ToUpperInvariant();
        Option = valueName is null
            ? new Option<bool>(name) { Arity = ArgumentArity.Zero }
            : new Option<string>(name) { HelpName = valueName };
        Option.Description = $"{description} ({_variable})";
    }

    public Option Option { get; }

    public string? Text(ParseResult parsed)
    {
        string? text = parsed.GetResult(Option) is { Tokens: [var token] } ? token.Value : Environment.GetEnvironmentVariable(_variable);
        return string.IsNullOrEmpty(text) ? null : text;
    }

    public bool IsOn(ParseResult parsed) => parsed.GetResult(Option) is { Implicit: false } || Text(parsed)?.ToLowerInvariant() switch
    {
        null or "0" or "false" => false,
        "1" or "true" => true,
        _ => throw Refuse("takes true or false"),
    };

    public int? Number(ParseResult parsed, int least, int most)
    {
        if (Text(parsed) is not string text)
        {
            return null;
        }

        bool isNumber = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value);
        return isNumber && value >= least && value <= most ? value : throw Refuse($"takes a number from {least} to {most}");
    }

    public JobException Refuse(string complaint) => new(JobProblem.Refused, $"{Option.Name} ({_variable}) {complaint}.");
}
