using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Vetting;

/// <summary>A group or a curve that is given by its numbers or its name, as options of a command or fields of a request.</summary>
internal static class TypedParameters
{
    private static readonly string[] CurveNames = ["a", "b", "x", "y", "cofactor"];

    public static IReadOnlyList<string> NumberNames { get; } = ["p", "g", "q", .. CurveNames];

    /// <param name="number">Gives the number of a name, or null.</param>
    /// <returns>Null if there is a file, which is then all that was given.</returns>
    /// <exception cref="InputException">Something is missing, too much, or too large.</exception>
    public static ParameterEntry? Read(bool hasFile, string? curveName, Func<string, BigInteger?> number)
    {
        Dictionary<string, BigInteger> given = NumberNames.Where(name => number(name) is not null)
            .ToDictionary(name => name, name => number(name)!.Value);
        if (given.Values.Any(value => value.GetBitLength() > Der.MostBits))
        {
            throw new InputException($"--p and the others take numbers of at most {Der.MostBits} bits");
        }

        return (hasFile, curveName, given.Count) switch
        {
            (true, null, 0) => null,
            (false, string name, 0) => new ParameterEntry(null, "named curve", NamedCurves.Named(name)),
            (true, _, _) or (_, not null, _) => throw new InputException("give a FILE, or --curve, or numbers such as --p, not both"),
            _ when CurveNames.Any(given.ContainsKey) => new ParameterEntry(null, "curve parameters", CurveOf(given)),
            _ when given.TryGetValue("p", out BigInteger p) && given.TryGetValue("g", out BigInteger g) =>
                new ParameterEntry(null, "Diffie-Hellman parameters", new GroupParameters(p, g, number("q"))),
            _ => throw new InputException("a FILE is needed, or both --p and --g, or --curve, or --p, --a, --b, --x, --y and --q"),
        };
    }

    private static CurveParameters CurveOf(Dictionary<string, BigInteger> given)
    {
        if (given.ContainsKey("g"))
        {
            throw new InputException("--g is for a group; a curve's base point is --x and --y");
        }

        BigInteger? cofactor = given.TryGetValue("cofactor", out BigInteger stated) ? stated : null;
        var curve = new CurveParameters(Needed("p"), Needed("a"), Needed("b"), [], Needed("q"), cofactor);
        return CurveReader.WithBasePoint(curve, Needed("x"), Needed("y"));

        BigInteger Needed(string name) => given.TryGetValue(name, out BigInteger value)
            ? value
            : throw new InputException($"a curve needs --p, --a, --b, --x, --y and --q; --{name} is missing");
    }
}
