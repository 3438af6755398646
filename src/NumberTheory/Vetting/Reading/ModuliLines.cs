using System.Globalization;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.NumberTheory.Vetting;

/// <summary>The groups of an OpenSSH <c>moduli</c> file.</summary>
internal static class ModuliLines
{
    private const string Source = "OpenSSH modulus";
    private const int TypeField = 1;
    private const int GeneratorField = 5;
    private const string SophieGermainType = "4";

    /// <summary>More hex digits than a word or a date has.</summary>
    private const int LeastEntryDigits = 12;

    /// <summary>Tells an entry, even a damaged one, from prose, so that no group is passed over in silence.</summary>
    public static bool MayBeEntry(SourceLine line) =>
        SshModuli.Fields(line).Any(field => field.Count(char.IsAsciiHexDigit) >= LeastEntryDigits);

    public static ParameterEntry Read(SourceLine line) => ParameterEntry.Read(line.Number, () =>
    {
        BigInteger p = Der.Limit(SshModuli.Modulus(line).Value);
        string[] fields = SshModuli.Fields(line);
        if (fields[TypeField] == SophieGermainType)
        {
            throw new InputException("this is a candidate from 'ssh-keygen -M generate'; 'ssh-keygen -M screen' makes groups of those");
        }

        // The leading zero keeps the number positive.
        string digits = "0" + fields[GeneratorField];
        return BigInteger.TryParse(digits, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out BigInteger g)
            ? (Source, new GroupParameters(p, Der.Limit(g)))
            : throw new InputException("the generator, which is the sixth field, is no hex number");
    });
}
