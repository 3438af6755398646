using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using static Downrun.NumberTheory.Certificates.PrimoSteps;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Primo's formats 3 and 4, which PARI and CM also write.</summary>
internal sealed class PrimoReader(TextScanner scanner)
{
    // A candidate has five lines at most that describe it.
    private const int MostRemarks = 16;

    private readonly List<(string Key, string Value)> _remarks = [];
    private string? _line;

    private string? Section => _line is ['[', .. string name, ']'] ? name.Trim() : null;

    private int? StepSection => Section is { Length: > 0 and < 10 } name && name.All(char.IsAsciiDigit) ? (int)Big.FromDecimal(name) : null;

    /// <summary>The scanner stands at the first section's title.</summary>
    public StreamedCertificate Open()
    {
        Advance();
        StepFields header = ReadSection(["Format", "TestCount"]);
        BigInteger format = header.Take("Format");
        if (format != 3 && format != 4)
        {
            string shown = UserText.Quote(Big.ToDecimal(format)).Trim('\'');
            throw header.Error($"this is Primo's format {shown}; only formats 3 and 4 can be read");
        }

        BigInteger count = header.Take("TestCount");
        if (count > CertificateLimits.MaxSteps)
        {
            throw CertificateLimits.TooManySteps();
        }

        while (!"Candidate".Equals(Section, StringComparison.OrdinalIgnoreCase))
        {
            _ = Advance() ?? throw TextScanner.Error(scanner.Line, "the file ends before its [Candidate] section");
        }

        _remarks.Clear();
        BigInteger number = ReadSection(["N"]).Take("N");
        return new StreamedCertificate(number, ReadSteps(number, count, typed: format == 3)) { FormatName = $"Primo {format}" };
    }

    private static ProofStep? ToTypedStep(BigInteger n, StepFields fields)
    {
        BigInteger type = fields.Take("Type");
        if (type.IsZero)
        {
            fields.TakeLast();
            return null;
        }

        string[] keys = int.CreateSaturating(type) switch
        {
            1 => ["B"],
            2 => ["Q"],
            3 => ["A", "B", "T"],
            4 => ["J", "T"],
            _ => throw fields.Error("Type is not 0 to 4"),
        };
        (BigInteger s, BigInteger r, BigInteger[] values) = (fields.Take("S"), fields.Take("R"), fields.TakeLast(keys));
        Require(type != 1 || Big.Multiply(s, r) == n - 1, "S*R is not N - 1");
        Require(type != 2 || Big.Multiply(s, r) == n + 1, "S*R is not N + 1");
        return ToStep(n, s, r, keys[0], values);
    }

    // Format 4 has no type and no R: the keys tell the kind, and R follows from them.
    private static ProofStep ToUntypedStep(BigInteger n, StepFields fields)
    {
        bool curve = fields.Has("W") || fields.Has("T") || fields.Has("J") || fields.Has("A");
        string[] keys = curve ? (fields.Has("A") || fields.Has("B") ? ["A", "B", "T"] : ["J", "T"]) : fields.Has("Q") ? ["Q"] : ["B"];
        BigInteger s = fields.Take("S");
        (BigInteger order, string name) = curve ? (n + 1 - fields.Take("W"), "N + 1 - W")
            : keys[0] == "Q" ? (n + 1, "N + 1")
            : (n - 1, "N - 1");
        BigInteger[] values = fields.TakeLast(keys);
        return ToStep(n, s, Divide(order, s, $"S does not divide {name}"), keys[0], values);
    }

    private static ProofStep ToStep(BigInteger n, BigInteger s, BigInteger r, string firstKey, BigInteger[] values)
    {
        Require(values.Length > 1 || (s.IsEven && s >= 2 && !r.IsEven && r > s), "S is not even, or R is not odd and above S");
        return firstKey switch
        {
            "A" => Curve(n, s, r, values[0], values[1], values[2]),
            "J" => Curve(n, s, r, values[0], values[1]),
            "Q" => PlusOne(n, r, ForeignSteps.PrimoP(values[0]), values[0]),
            _ => new NMinusOneStep(n, [new FactorWithBase(r, values[0])]),
        };
    }

    private static BigInteger ParseValue(string key, string value, string place)
    {
        int sign = value.Length > 0 && CertificateNumbers.IsMinus(value[0]) ? 1 : 0;
        string rest = value[sign..].TrimStart();
        int prefix = rest.StartsWith('$') ? 1 : rest.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? 2 : 0;
        if (key.ToUpperInvariant() is "FORMAT" or "TESTCOUNT" or "TYPE")
        {
            return CertificateNumbers.Parse(value, 10, place);
        }

        if (prefix == 0 && !key.EndsWith('$') && rest.Length > 1)
        {
            throw new CertificateFormatException(
                $"{place}: {UserText.Quote(value)} could be decimal or hex; Primo's numbers are hex, after $ or 0x");
        }

        return rest.Length > prefix && !char.IsAsciiHexDigit(rest[prefix]) && rest[prefix] != ' '
            ? throw new CertificateFormatException($"{place}: {UserText.Quote(value)} is not a hex number, whose sign comes first")
            : CertificateNumbers.Parse(value[..sign] + rest[prefix..], 16, place);
    }

    private IEnumerable<ProofStep> ReadSteps(BigInteger n, BigInteger count, bool typed)
    {
        foreach ((string key, string value) in _remarks)
        {
            if (PrimoInput.FindContradiction(key, value, n) is string contradiction)
            {
                throw new InvalidStepException(contradiction);
            }
        }

        int sections = 0;
        for (bool ended = false; FindStepSection() is int section;)
        {
            if (ended)
            {
                throw TextScanner.Error(scanner.Line, "a step follows the one of Type 0, which ends the proof");
            }

            Require(section == ++sections, $"section [{section}] stands where [{sections}] should");
            StepFields fields = ReadSection(only: null);
            if ((typed ? ToTypedStep(n, fields) : ToUntypedStep(n, fields)) is ProofStep step)
            {
                n = step.RestsOn[^1];
                yield return step;
            }
            else
            {
                ended = true;
            }
        }

        // A file that was cut between steps is a partial proof, and is reported as one.
        if (sections > count || (sections < count && n <= ulong.MaxValue))
        {
            throw new CertificateFormatException($"TestCount does not match the {sections} steps that the file has");
        }
    }

    private int? FindStepSection()
    {
        for (; _line is not null && StepSection is null; Advance())
        {
            if (_line.StartsWith("[PRIMO", StringComparison.OrdinalIgnoreCase)
                || "Candidate".Equals(Section, StringComparison.OrdinalIgnoreCase))
            {
                throw TextScanner.Error(scanner.Line, "a second certificate begins here; give each its own file");
            }
        }

        return StepSection;
    }

    // Reads from a title to the next. With a list of keys, every other line is free text.
    private StepFields ReadSection(string[]? only)
    {
        scanner.BeginStep();
        var fields = new StepFields($"line {scanner.Line}, section {UserText.Quote(_line!).Trim('\'')}");
        while (Advance() is string line && Section is null)
        {
            string[] parts = line.Split('=', 2, StringSplitOptions.TrimEntries);
            string key = parts[0].TrimEnd('$', ' ');
            if (parts.Length == 2 && only?.Contains(key, StringComparer.OrdinalIgnoreCase) != false)
            {
                fields.Add(key, ParseValue(parts[0], parts[1], $"line {scanner.Line}"));
            }
            else if (parts.Length == 2 && _remarks.Count < MostRemarks)
            {
                _remarks.Add((key, parts[1]));
            }
            else if ((only is null && line[0] is not (';' or '#')) || (fields.Has("N") && line.All(char.IsAsciiHexDigit)))
            {
                throw TextScanner.Error(scanner.Line, $"expected KEY=VALUE on one line, not {UserText.Quote(line)}");
            }
        }

        return fields;
    }

    private string? Advance() => _line = scanner.ReadLine();
}
