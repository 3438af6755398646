using System.CommandLine;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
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
        Description = "Parameters, keys or X.509 certificates in PEM or DER, or SSH moduli; - is standard input.",
    };

    private static readonly Option<string> P = new("--p") { HelpName = "P", Description = "In place of a file: the group's modulus." };
    private static readonly Option<string> G = new("--g") { HelpName = "G", Description = "Its generator." };
    private static readonly Option<string> Q = new("--q") { HelpName = "Q", Description = "The generator's order; by default (p-1)/2." };

    private static readonly Option<string> Security = new("--security")
    {
        HelpName = "BITS",
        Description = $"The least strength; {Strength.DefaultBits} by default. With 0 only the mathematics is checked.",
    };

    public static int ReadSecurity(ParseResult parsed) => (int?)parsed.Integer(Security, 0, Strength.MostBits) ?? Strength.DefaultBits;

    public static void AddTo(Command command)
    {
        command.Add(Files);
        command.Add(P);
        command.Add(G);
        command.Add(Q);
        command.Add(Security);
    }

    /// <summary>At least one input. Bad usage throws; a file that cannot be read is an input with an error.</summary>
    public static List<VetInput> Read(ParseResult parsed)
    {
        string[] files = parsed.GetValue(Files) ?? [];
        return (files.Length, parsed.Number(P), parsed.Number(G), parsed.Number(Q)) switch
        {
            ( > 0, null, null, null) => [.. files.SelectMany(ReadFile)],
            ( > 0, _, _, _) => throw UserError.BadInput("give a FILE, or --p and --g, not both"),
            (_, BigInteger p, BigInteger g, var q) => [new VetInput(null, VetJob.Typed(p, g, q))],
            _ => throw UserError.BadInput("a FILE is needed, or both --p and --g"),
        };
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
