using System.Globalization;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>OpenSSH's <c>moduli</c> files: time, type, tests, trials, size, generator and modulus on each line (see moduli(5)).</summary>
internal static class SshModuli
{
    private const int TimeLength = 14;

    public static bool IsEntry(SourceLine line) =>
        Fields(line) is [{ Length: TimeLength }, { Length: 1 }, _, _, _, _, _] fields
        && fields[..5].All(field => field.All(char.IsAsciiDigit));

    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? TryRead(NumberDocument document)
    {
        List<SourceLine> lines = document.Lines;
        if (document.Options.Column is not null || !lines.Exists(IsEntry))
        {
            return null;
        }

        int titles = lines[0].Text.Take(TimeLength).Any(char.IsLetter) ? 1 : 0;
        return new NumberFile(
            [.. lines.Skip(titles).Select(line => new NumberEntry(line.Number, () => Modulus(line)))],
            [.. lines.Take(titles).Select(line => line.Number)]);
    }

    public static string[] Fields(SourceLine line) => line.Text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    public static WrittenNumber Modulus(SourceLine line)
    {
        string[] fields = Fields(line);
        if (!IsEntry(line) || !int.TryParse(fields[4], CultureInfo.InvariantCulture, out int size))
        {
            throw new InputException("a line of a moduli file has seven fields: time, type, tests, trials, size, generator, modulus");
        }

        // ssh-keygen writes one less than the number of bits.
        var modulus = WrittenNumber.Parse("0x" + fields[6]);
        long bits = modulus.Value.GetBitLength();
        return bits - size is 0 or 1
            ? modulus
            : throw new InputException($"the modulus has {bits} bits but the size field says {size}; the line may be cut short");
    }
}
