using System.CommandLine;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Vetting;

namespace Downrun.Client.Vetting;

/// <summary>One set to vet, or the reason why it cannot be.</summary>
/// <param name="File">Null for numbers that were typed.</param>
internal sealed record VetInput(string? File, ParameterEntry Entry)
{
    public string Place => (File == "-" ? "standard input" : File ?? "command line") + (Entry.Line is int line ? $", line {line}" : "");
}

/// <summary>The sets that a <c>vet</c> command line names: those of its files, or one that is typed.</summary>
internal static class VetInputs
{
    private static readonly Argument<string[]> Files = new("FILE")
    {
        Arity = ArgumentArity.ZeroOrMore,
        Description = "Parameters, keys or X.509 certificates in PEM, DER or JSON, or SSH keys or moduli; - is standard input.",
    };

    private static readonly Option<string> P = new("--p") { HelpName = "P", Description = "In place of a file: the modulus." };
    private static readonly Option<string> G = new("--g") { HelpName = "G", Description = "Its generator." };
    private static readonly Option<string> Q = new("--q") { HelpName = "Q", Description = "The generator's order; by default (p-1)/2." };
    private static readonly Option<string> A = new("--a") { HelpName = "A", Description = "For the curve y^2 = x^3 + ax + b: its a." };
    private static readonly Option<string> B = new("--b") { HelpName = "B", Description = "Its b." };
    private static readonly Option<string> X = new("--x") { HelpName = "X", Description = "Its base point's x." };
    private static readonly Option<string> Y = new("--y") { HelpName = "Y", Description = "Its base point's y." };
    private static readonly Option<string> Cofactor = new("--cofactor") { HelpName = "H", Description = "Its number of points over q." };
    private static readonly Option<string> Curve = new("--curve") { HelpName = "NAME", Description = "A standard curve, such as P-256." };
    private static readonly Option<string>[] Numbers = [P, G, Q, A, B, X, Y, Cofactor];

    private static readonly Option<bool> Pairing =
        new("--pairing") { Description = "Expect a small embedding degree, and judge the size of that field." };

    private static readonly Option<string> Security = new("--security")
    {
        HelpName = "BITS",
        Description = $"The least strength; {Strength.DefaultBits} by default. With 0 only the mathematics is checked.",
    };

    public static int ReadSecurity(ParseResult parsed) => (int?)parsed.Integer(Security, 0, Strength.MostBits) ?? Strength.DefaultBits;

    public static bool IsForPairing(ParseResult parsed) => parsed.GetValue(Pairing);

    public static void AddTo(Command command)
    {
        command.Add(Files);
        Array.ForEach(Numbers, command.Add);
        command.Add(Curve);
        command.Add(Pairing);
        command.Add(Security);
    }

    /// <summary>At least one input. Bad usage throws; a file that cannot be read is an input with an error.</summary>
    public static List<VetInput> Read(ParseResult parsed)
    {
        string[] files = parsed.GetValue(Files) ?? [];
        return TypedParameters.Read(files.Length > 0, parsed.GetValue(Curve), NumberNamed) is ParameterEntry typed
            ? [new VetInput(null, typed)]
            : [.. files.SelectMany(ReadFile)];

        BigInteger? NumberNamed(string name) => parsed.Number(Numbers.Single(option => option.Name == $"--{name}"));
    }

    private static IEnumerable<VetInput> ReadFile(string path)
    {
        try
        {
            using Stream stream = InputFile.Open(path);
            return ParameterFile.Read(stream).Select(entry => new VetInput(path, entry));
        }
        catch (Exception failure) when (failure is InputException or IOException or UserError)
        {
            return [new VetInput(path, new ParameterEntry(null, "", null, failure.Message))];
        }
    }
}
