using System.Text.Json;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Downrun's own format. Steps are streamed when the other members come before them, as they do when we write.</summary>
internal sealed class JsonReader(TextScanner scanner)
{
    private readonly JsonTokens _json = new(scanner);
    private readonly HashSet<string> _seen = [];
    private BigInteger _number;
    private List<ProofStep>? _heldSteps;

    private bool HasHeader => _seen.IsSupersetOf(["format", "version", "number"]);

    /// <summary>The scanner stands at the opening brace.</summary>
    public StreamedCertificate Open()
    {
        _json.Next();
        bool atSteps = ReadMembers();
        return new StreamedCertificate(_number, atSteps ? StreamSteps() : _heldSteps!) { FormatName = "Downrun JSON" };
    }

    private static ProofStep ToStep(string? kind, StepFields fields, List<StepFields>? factors)
    {
        return (kind?.Trim().ToLowerInvariant(), factors) switch
        {
            (StepKinds.Elliptic, null) => ToEllipticStep(fields),
            (StepKinds.NMinusOne, not null) => new NMinusOneStep(fields.TakeLast("n")[0], [.. factors.Select(ToFactorWithBase)]),
            (StepKinds.NPlusOne, not null) => new NPlusOneStep(fields.TakeLast("n")[0], [.. factors.Select(ToFactorWithSequence)]),
            (StepKinds.Proth, null) => new ProthStep(fields.Take("n"), fields.TakeLast("base")[0]),
            (StepKinds.Pepin, null) => new PepinStep(fields.TakeLast("n")[0]),
            (StepKinds.LucasLehmer, null) => new LucasLehmerStep(fields.TakeLast("n")[0]),
            (StepKinds.Riesel, null) => new RieselStep(fields.Take("n"), fields.TakeLast("p")[0]),
            (null, _) => throw fields.Error("kind is missing"),
            (StepKinds.NMinusOne or StepKinds.NPlusOne, null) => throw fields.Error("factors is missing"),
            _ => throw fields.Error($"there is no kind {UserText.Quote(kind!)}{(factors is null ? "" : " with factors")}"),
        };
    }

    private static EllipticStep ToEllipticStep(StepFields fields)
    {
        BigInteger[] values = fields.TakeLast("n", "s", "q", "a", "b", "x", "y");
        return new EllipticStep(values[0], values[1], values[2], values[3], values[4], values[5], values[6]);
    }

    private static FactorWithBase ToFactorWithBase(StepFields fields) => new(fields.Take("prime"), fields.TakeLast("base")[0]);

    private static FactorWithSequence ToFactorWithSequence(StepFields fields) =>
        new(fields.Take("prime"), fields.Take("p"), fields.TakeLast("q")[0]);

    private static CertificateFormatException NotOurs(string cause) => new($"this JSON is not a Downrun certificate: {cause}");

    private IEnumerable<ProofStep> StreamSteps()
    {
        foreach (ProofStep step in ReadSteps())
        {
            yield return step;
        }

        ReadMembers();
    }

    // True when it has stopped at steps that can be streamed, and false at the end of the file.
    private bool ReadMembers()
    {
        while (_json.Next() == JsonTokenType.PropertyName)
        {
            string name = _json.Text.ToLowerInvariant();
            _json.Next();
            if (name is "format" or "version" or "number" or "steps" && !_seen.Add(name))
            {
                throw new CertificateFormatException($"\"{name}\" is given twice");
            }

            if (name == "steps" && HasHeader)
            {
                return true;
            }

            ReadMember(name);
        }

        _json.TakeEnd();
        string? missing = Array.Find(["format", "version", "number", "steps"], name => !_seen.Contains(name));
        return missing is null ? false : throw NotOurs($"\"{missing}\" is missing");
    }

    private void ReadMember(string name)
    {
        switch (name)
        {
            case "format" when !_json.Text.Equals(JsonWriter.FormatName, StringComparison.OrdinalIgnoreCase):
                throw NotOurs($"\"format\" is not \"{JsonWriter.FormatName}\"");
            case "version":
                CheckVersion();
                _json.SkipValue();
                break;
            case "number":
                _number = ReadInteger("\"number\"");
                break;
            case "steps":
                _heldSteps = [.. CertificateReader.WithinLimit(ReadSteps())];
                break;
            default:
                _json.SkipValue();
                break;
        }
    }

    private void CheckVersion()
    {
        if (_json.Text == $"{JsonWriter.Version}.0")
        {
            return;
        }

        BigInteger version = ReadInteger("\"version\"");
        if (version != JsonWriter.Version)
        {
            string shown = UserText.Quote(_json.Text).Trim('\'');
            string advice = version > JsonWriter.Version ? "; a newer Downrun is needed" : "";
            throw new CertificateFormatException(
                $"the certificate has version {shown}, and this program reads version {JsonWriter.Version}{advice}");
        }
    }

    private IEnumerable<ProofStep> ReadSteps()
    {
        Expect(JsonTokenType.StartArray, "this JSON is not a Downrun certificate: \"steps\" is not a list");
        for (int position = 1; _json.Next() != JsonTokenType.EndArray; position++)
        {
            scanner.BeginStep();
            yield return ReadStep($"step {position}");
        }
    }

    private ProofStep ReadStep(string place)
    {
        string? kind = null;
        List<StepFields>? factors = null;
        StepFields fields = ReadObject(place, name =>
        {
            switch (name)
            {
                case "kind" when kind is not null:
                case "factors" when factors is not null:
                    throw new CertificateFormatException($"{place}: '{name}' is given twice");
                case "kind" when _json.Type == JsonTokenType.String:
                    kind = _json.Text;
                    return true;
                case "factors":
                    factors = ReadFactors(place);
                    return true;
                default:
                    return false;
            }
        });
        return ToStep(kind, fields, factors);
    }

    private List<StepFields> ReadFactors(string place)
    {
        Expect(JsonTokenType.StartArray, $"{place}: \"factors\" is not a list");
        List<StepFields> factors = [];
        while (_json.Next() != JsonTokenType.EndArray)
        {
            if (factors.Count >= CertificateLimits.MaxFactors)
            {
                throw CertificateLimits.TooManyFactors(place);
            }

            factors.Add(ReadObject($"{place}, factor {factors.Count + 1}", _ => false));
        }

        return factors;
    }

    // Members that are neither integers of a step nor read by the caller are remarks.
    private StepFields ReadObject(string place, Func<string, bool> tryReadOther)
    {
        Expect(JsonTokenType.StartObject, $"{place} is not an object");
        var fields = new StepFields(place);
        while (_json.Next() == JsonTokenType.PropertyName)
        {
            string name = _json.Text.ToLowerInvariant();
            _json.Next();
            if (name is "n" or "s" or "q" or "a" or "b" or "x" or "y" or "p" or "prime" or "base")
            {
                fields.Add(name, ReadInteger($"{place}, '{name}'"));
            }
            else if (!tryReadOther(name))
            {
                _json.SkipValue();
            }
        }

        return fields;
    }

    private BigInteger ReadInteger(string place) => _json.Type is JsonTokenType.String or JsonTokenType.Number
        ? CertificateNumbers.Parse(_json.Text.Trim(), 10, place)
        : throw new CertificateFormatException($"{place}: expected a whole number in quotes");

    private void Expect(JsonTokenType type, string failure)
    {
        if (_json.Type != type)
        {
            throw new CertificateFormatException(failure);
        }
    }
}
