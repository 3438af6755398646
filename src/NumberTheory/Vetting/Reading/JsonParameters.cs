using System.Buffers.Text;
using System.Text.Json;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.NumberTheory.Vetting;

/// <summary>JSON Web Keys and their sets (RFC 7517, 7518 and 8037), and the curves that ecgen writes.</summary>
internal static class JsonParameters
{
    public static bool Begins(string text) => text.AsSpan().TrimStart().TrimStart('[').TrimStart() is ['{', ..];

    /// <exception cref="InputException">The text is no JSON document.</exception>
    public static List<ParameterEntry> Read(string text)
    {
        JsonElement root = JsonRecords.Parse(text) ?? throw new InputException("it begins as JSON, but is damaged or names a field twice");
        JsonElement list = Member(root, "keys") ?? root;
        JsonElement[] records = list.ValueKind == JsonValueKind.Array ? [.. list.EnumerateArray()] : [list];
        List<ParameterEntry> entries = [];
        foreach ((int place, JsonElement record) in records.Index())
        {
            string ordinal = records.Length > 1 ? FormattableString.Invariant($"entry {place + 1}: ") : "";
            entries.AddRange(EntriesOf(record).Select(entry => entry with
            {
                Source = ordinal + entry.Source,
                Error = entry.Error is null ? null : ordinal + entry.Error,
            }));
        }

        return entries.Count > 0 ? entries : throw new InputException("it holds no key or curve");
    }

    private static IEnumerable<ParameterEntry> EntriesOf(JsonElement record) =>
        Member(record, "kty") is null && Items(record, "subgroups") is { Length: > 0 } subgroups
            ? subgroups.Select(subgroup => ParameterEntry.Read(null, () => ("curve from ecgen", ReadCurve(record, subgroup))))
            : [ParameterEntry.Read(null, () => ("JSON Web Key", ReadKey(record)))];

    /// <summary>A private value is passed over.</summary>
    private static CurveParameters ReadKey(JsonElement key)
    {
        if (Member(key, "kty") is null)
        {
            throw new InputException("it is no JSON Web Key, which has \"kty\", and no curve from ecgen, which has \"subgroups\"");
        }

        string type = Text(key, "kty");
        string curve = type switch
        {
            "EC" or "OKP" => Text(key, "crv"),
            "RSA" => throw Refusals.Rsa(),
            _ => throw new InputException($"a key of the type {UserText.Quote(type)} has no group or curve to vet"),
        };
        int size = NamedCurves.Named(curve).BytesPerCoordinate;
        if ((type == "OKP") != (FixedCurve.Named(curve) is not null))
        {
            throw new InputException($"a key of the type {type} cannot have the curve {UserText.Quote(curve)}");
        }

        byte[] x = Bytes(key, "x");
        return type == "OKP" ? NamedCurves.WithPublicKey(curve, x)
            : Bytes(key, "y") is var y && x.Length == size && y.Length == size
                ? NamedCurves.WithPublicKey(curve, [ClaimedCurve.Uncompressed, .. x, .. y])
                : throw new InputException($"on this curve, x and y have {size} bytes each");
    }

    /// <summary>A generator's order need not be prime. Then ecgen lists points of prime order under it, and the largest counts.</summary>
    private static CurveParameters ReadCurve(JsonElement curve, JsonElement subgroup)
    {
        JsonElement field = Required(curve, "field");
        bool isBinary = Member(field, "p") is null;
        BigInteger modulus = isBinary ? ReadPolynomial(field) : Number(field, "p");
        BigInteger points = Number(curve, "order"), subgroupOrder = Number(subgroup, "order");
        if (subgroupOrder.IsZero || subgroupOrder * Number(subgroup, "cofactor") != points)
        {
            throw new InputException("the subgroup's order times its cofactor is not the curve's order");
        }

        JsonElement[] listed = Items(subgroup, "points");
        bool takesGenerator = listed.Length == 0 || listed.Any(point => Number(point, "order") == subgroupOrder);
        JsonElement basePoint = takesGenerator ? subgroup : listed.MaxBy(point => Number(point, "order"));
        BigInteger q = Number(basePoint, "order");
        if (q.IsZero || !(subgroupOrder % q).IsZero)
        {
            throw new InputException("a point's order does not divide its subgroup's");
        }

        var parameters = new CurveParameters(modulus, Number(curve, "a"), Number(curve, "b"), [], q, points / q) { IsBinary = isBinary };
        return CurveReader.WithBasePoint(parameters, Number(basePoint, "x"), Number(basePoint, "y"));
    }

    /// <summary>A trinomial has 0 for two of the three middle exponents.</summary>
    private static BigInteger ReadPolynomial(JsonElement field)
    {
        BigInteger[] middle = [Number(field, "e1"), Number(field, "e2"), Number(field, "e3")];
        return CurveReader.Polynomial(Number(field, "m"), [.. middle.Where(exponent => !exponent.IsZero).Order()]);
    }

    private static JsonElement? Member(JsonElement record, string name) =>
        record.ValueKind == JsonValueKind.Object && record.TryGetProperty(name, out JsonElement value) ? value : null;

    private static JsonElement Required(JsonElement record, string name) =>
        Member(record, name) ?? throw new InputException($"the field \"{name}\" is missing");

    private static JsonElement[] Items(JsonElement record, string name) =>
        Member(record, name) is { ValueKind: JsonValueKind.Array } items ? [.. items.EnumerateArray()] : [];

    private static BigInteger Number(JsonElement record, string name) => Der.Limit(JsonRecords.Read(Required(record, name)).Value);

    private static string Text(JsonElement record, string name) =>
        JsonRecords.Text(record, name) ?? throw new InputException($"the field \"{name}\" is missing, or is no string");

    private static byte[] Bytes(JsonElement record, string name) => Text(record, name) is var text && Base64Url.IsValid(text)
        ? Base64Url.DecodeFromChars(text)
        : throw new InputException($"the field \"{name}\" is not in base64url");
}
