using System.Globalization;
using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>NewPGen's first line, <c>limit:mode:chain length:base:mask</c>. Each row after it holds k and n.</summary>
internal static partial class NewPGenHeader
{
    private const int PlusOne = 0x1;
    private const int MinusOne = 0x2;
    private const int Primorial = 0x40;

    /// <summary>Which variable was sieved, and how chains are built: neither changes a number k·b^n ± 1.</summary>
    private const int HarmlessBits = 0x100 | 0x400;

    public static bool Begins(string line) => Start().IsMatch(line);

    /// <summary>The same as the expression of an ABC header.</summary>
    /// <exception cref="InputException">A row would stand for several numbers, or for one that is not documented.</exception>
    public static string ToExpression(string line)
    {
        GroupCollection fields = Pattern().Match(line) is { Success: true } header
            ? header.Groups
            : throw new InputException("NewPGen's header is limit:mode:chain length:base:mask, with nothing around it");
        char mode = fields["mode"].ValueSpan[0];
        if (mode is not ('P' or 'M'))
        {
            throw new InputException($"NewPGen's mode {mode} ({NameOf(mode)}) is not supported; only P and M are, for k*b^n+1 and k*b^n-1");
        }

        (int side, string ending) = mode == 'P' ? (PlusOne, "+1") : (MinusOne, "-1");
        int mask = fields["mask"].Success ? int.Parse(fields["mask"].ValueSpan, CultureInfo.InvariantCulture) : side;
        return (mask & ~HarmlessBits) == side ? $"$a*{fields["base"].Value}^$b{ending}"
            : mask == (side | Primorial) ? $"$a*$b#{ending}"
            : throw new InputException($"NewPGen's mode {mode} with the mask {mask} is not supported; k*b^n{ending} and k*n#{ending} are");
    }

    private static string NameOf(char mode) => mode switch
    {
        'T' => "twin primes and tuples",
        'S' => "Sophie Germain primes",
        'C' or '1' or '2' => "Cunningham chains",
        'B' or '3' => "bi-twin chains",
        'Y' or 'Z' => "lucky primes",
        'J' or 'K' => "twin primes with a chain",
        'A' => "consecutive numbers",
        _ => "unknown",
    };

    // A hex dump has colons too, but two digits between them.
    [GeneratedRegex(@"^""?[0-9]+:[A-Za-z123]:[0-9]+:[0-9]")]
    private static partial Regex Start();

    [GeneratedRegex(@"^[0-9]+:(?<mode>[A-Z123]):[0-9]+:(?<base>[0-9]+)(:(?<mask>[0-9]{1,9}))?$")]
    private static partial Regex Pattern();
}
