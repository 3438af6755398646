using System.Text.RegularExpressions;
using Downrun.Grains;
using Downrun.NumberTheory.Vetting;

namespace Downrun.Hosting.Storage;

/// <summary>
/// Connection parameters as libpq gathers them: from the text, else from the service file, else from variables.
/// The syntax and the list follow PostgreSQL's manual, "Database Connection Control Functions" and "Environment Variables".
/// </summary>
/// <param name="variable">Reads an environment variable.</param>
internal sealed partial class LibpqParameters(Func<string, string?> variable)
{
    private readonly Dictionary<string, string> _values = [];

    /// <summary>Parameters of a URL that libpq does not know. They may be Npgsql's.</summary>
    public List<(string Name, string Value)> Others { get; } = [];

    /// <summary>Null also for an empty value, which asks for the default.</summary>
    public string? this[string keyword] => _values.GetValueOrDefault(keyword) is { Length: > 0 } value ? value : null;

    /// <summary>Names the setting but not its value, which in a mistyped text may be the password.</summary>
    public static JobException Refuse(string keyword, string complaint) => new(
        JobProblem.Refused,
        $"The database's setting {keyword}{(LibpqSetting.Find(keyword)?.Variable is string name ? $" ({name})" : "")} {complaint}.");

    public void Set(string keyword, string value)
    {
        (keyword, value) = (keyword, value) switch
        {
            ("ssl", "true") or ("requiressl", "1") => ("sslmode", "require"),
            ("requiressl", "0") => ("sslmode", "prefer"),
            _ => (keyword, value),
        };
        if (IsKeyword(keyword))
        {
            _values[keyword] = value;
        }
        else
        {
            Others.Add((keyword, value));
        }
    }

    /// <summary>Reads a URL, or <c>keyword=value</c> pairs with blanks between them. False for any other text.</summary>
    /// <exception cref="FormatException">It begins as a URL, and is none.</exception>
    public bool TryRead(string text)
    {
        if (text.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase)
            || text.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase))
        {
            ReadUrl(Url().Match(text) is { Success: true } url ? url.Groups : throw new FormatException());
            return true;
        }

        // A semicolon outside quotes is taken for the separator of Npgsql's strings.
        Match pairs = Pairs().Match(text);
        string[] keywords = [.. pairs.Groups["keyword"].Captures.Select(capture => capture.Value)];
        if (!pairs.Success || !keywords.All(keyword => IsKeyword(keyword) || keyword == "requiressl"))
        {
            return false;
        }

        foreach ((string keyword, Capture value) in keywords.Zip(pairs.Groups["value"].Captures))
        {
            Set(keyword, Escape().Replace(value.Value, "$1"));
        }

        return true;
    }

    /// <summary>Fills in what the text left out.</summary>
    public void AddDefaults()
    {
        if ((this["service"] ?? variable("PGSERVICE")) is { Length: > 0 } service)
        {
            ReadService(service);
        }

        foreach (LibpqSetting setting in LibpqSetting.All.Where(setting => setting.Variable is not null))
        {
            if (variable(setting.Variable!) is { Length: > 0 } value)
            {
                _values.TryAdd(setting.Keyword, value);
            }
            else if (Environment.GetEnvironmentVariable(setting.Variable!) == "")
            {
                // Npgsql reads some variables itself, and takes an empty one for a value.
                Environment.SetEnvironmentVariable(setting.Variable!, null);
            }
        }

        if (variable("PGREQUIRESSL") is ['1', ..])
        {
            _values.TryAdd("sslmode", "require");
        }
    }

    /// <summary>A file that libpq looks for in <c>~/.postgresql</c>; null if it is not there.</summary>
    public string? FindUserFile(string name) =>
        new[] { Under("HOME", ".postgresql", name), Under("APPDATA", "postgresql", name) }.FirstOrDefault(File.Exists);

    private static bool IsKeyword(string name) => LibpqSetting.Find(name) is not null;

    [GeneratedRegex(@"^\w+://(?:(?<user>[^:@/]*)(?::(?<password>[^@/]*))?@)?(?<host>[^/?]*)(?:/(?<dbname>[^?]*))?(?:\?(?<query>.*))?$")]
    private static partial Regex Url();

    [GeneratedRegex(@"^(?:\[(?<host>[^\]]+)\]|(?<host>[^:\[]*))(?::(?<port>\d*))?$")]
    private static partial Regex HostAndPort();

    [GeneratedRegex(@"^(?>(?<keyword>\w+)\s*=\s*(?:'(?<value>(?:\\.|[^'\\])*)'|(?<value>(?:\\.|[^\s\\;])*))(?:\s+|$))+$")]
    private static partial Regex Pairs();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();

    public string? Under(string folderVariable, params string[] parts) =>
        variable(folderVariable) is { Length: > 0 } folder ? Path.Combine([folder, .. parts]) : null;

    private void ReadUrl(GroupCollection url)
    {
        Match[] hosts = [.. url["host"].Value.Split(',').Select(host => HostAndPort().Match(host))];
        if (!hosts.All(host => host.Success))
        {
            throw new FormatException();
        }

        Array.ForEach(["user", "password", "dbname"], keyword => SetIfGiven(keyword, url[keyword].Value));
        Array.ForEach(["host", "port"], keyword => SetIfGiven(keyword, string.Join(',', hosts.Select(host => host.Groups[keyword].Value))));
        foreach (string parameter in url["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] pair = parameter.Split('=', 2);
            Set(Uri.UnescapeDataString(pair[0]), pair.Length == 2 ? Uri.UnescapeDataString(pair[1]) : throw new FormatException());
        }

        void SetIfGiven(string keyword, string escaped)
        {
            if (escaped.Trim(',').Length > 0)
            {
                Set(keyword, Uri.UnescapeDataString(escaped));
            }
        }
    }

    private void ReadService(string service)
    {
        string?[] files =
        [
            variable("PGSERVICEFILE") ?? Under("HOME", ".pg_service.conf") ?? Under("APPDATA", "postgresql", ".pg_service.conf"),
            Under("PGSYSCONFDIR", "pg_service.conf"),
        ];
        string[] section = files.Where(File.Exists)
            .Select(file => File.ReadLines(file!).Select(line => line.Trim()).SkipWhile(line => line != $"[{service}]").ToArray())
            .FirstOrDefault(lines => lines.Length > 0)
            ?? throw Refuse("service", "names a service that is not in PGSERVICEFILE, ~/.pg_service.conf or PGSYSCONFDIR");
        foreach (string line in section.Skip(1).TakeWhile(line => line is not ['[', ..]).Where(line => line is not ("" or ['#', ..])))
        {
            string[] pair = line.Split('=', 2);
            if (pair.Length < 2 || !IsKeyword(pair[0]))
            {
                throw Refuse("service", "has a line that is not understood");
            }

            _values.TryAdd(pair[0], pair[1]);
        }
    }
}
