using System.Globalization;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.NumberTheory.Vetting;

/// <summary>The groups of an OpenSSH <c>moduli</c> file.</summary>
internal static class ModuliLines
{
    private const string Source = "OpenSSH modulus";
    private const int TypeField = 1, TestsField = 2, TrialsField = 3, SizeField = 4, GeneratorField = 5;
    private const int AllTests = 0x1F, MostTrials = 1 << 30;
    private const string SafeType = "2";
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
            ? (Source, new GroupParameters(p, Der.Limit(g)) { SshdCheck = CheckForSshd(line, fields, p) })
            : throw new InputException("the generator, which is the sixth field, is no hex number");
    });

    /// <summary>The conditions of <c>parse_prime</c> in OpenSSH's <c>dh.c</c>. The one on the generator has a check of its own.</summary>
    private static Check CheckForSshd(SourceLine line, string[] fields, BigInteger p)
    {
        BigInteger Field(int place) => Big.FromDecimal(fields[place]);
        string? fault =
            fields[TypeField] != SafeType ? $"its type is {fields[TypeField]}, and not {SafeType} for a safe prime"
            : Field(TestsField) is { IsZero: true } or { IsEven: false } || Field(TestsField) > AllTests
                ? "its tests field does not say that it was tested and is not composite"
            : Field(TrialsField).IsZero || Field(TrialsField) > MostTrials ? "its count of trials is 0, or too large"
            : Field(SizeField) != p.GetBitLength() - 1 ? $"its size field must be {p.GetBitLength() - 1}, one less than the bits of p"
            : line.Comment.Length > 0 || !line.Text.EndsWith(string.Join(' ', fields[TypeField..]), StringComparison.Ordinal)
                ? "its fields are not parted by single spaces, or something follows them"
            : null;
        return fault is null
            ? Check.Passed(CheckNames.Sshd, "sshd accepts the line's fields")
            : Check.Failed(CheckNames.Sshd, fault, "sshd discards this line, and falls back on a fixed group if none is left");
    }
}
