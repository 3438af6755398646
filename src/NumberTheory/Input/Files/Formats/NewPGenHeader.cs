using System.Globalization;
using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>NewPGen's first line, <c>limit:mode:chain length:base:mask</c>. Each row after it holds k and n.</summary>
internal static partial class NewPGenHeader
{
    private const int Primorial = 0x40;

    /// <summary>Which variable was sieved. With a primorial it means another form.</summary>
    private const int VariableBit = 0x100;

    /// <summary>A chain doubles, whatever the base is.</summary>
    private const int Doubling = 0x400;

    /// <summary>The mask has two bits, for + 1 and − 1, for each of the first levels of a chain.</summary>
    private const int MaskedLevels = 3;

    private const int ShortestLongChain = 3, LongestChain = 20;

    public static bool Begins(string line) => Start().IsMatch(line);

    /// <summary>The same as the expressions of an ABC header, in PFGW's order.</summary>
    /// <exception cref="InputException">The mode is not known, or the mask says something else.</exception>
    public static string ToExpression(string line)
    {
        GroupCollection fields = Pattern().Match(line) is { Success: true } header
            ? header.Groups
            : throw new InputException("NewPGen's header is limit:mode:chain length:base:mask, with nothing around it");
        char mode = fields["mode"].ValueSpan[0];
        List<(int Level, int Sign)> members = MembersOf(mode, int.Parse(fields["length"].ValueSpan, CultureInfo.InvariantCulture));
        int expected = members.Where(member => member.Level < MaskedLevels).Sum(member => (member.Sign > 0 ? 1 : 2) << (2 * member.Level));
        int mask = fields["mask"].Success ? int.Parse(fields["mask"].ValueSpan, CultureInfo.InvariantCulture) : expected;
        if ((mask & ~(VariableBit | Doubling)) != expected && (mask & ~Doubling) != (expected | Primorial))
        {
            throw new InputException($"NewPGen's mode {mode} with the mask {mask} is not supported; its forms k*b^n and k*n# are");
        }

        string powerBase = fields["base"].Value;
        if ((mask & (Doubling | Primorial)) == Doubling && (char.IsAsciiDigit(mode) || (mode is 'J' or 'K' && powerBase != "2")))
        {
            throw new InputException($"programs read NewPGen's mode {mode} with the mask {mask} differently; write it as ABC");
        }

        return string.Join(" & ", members.Select(member => Product(member.Level) + (member.Sign > 0 ? "+1" : "-1")));

        string Product(int level)
        {
            string multiple = level == 0 ? "" : FormattableString.Invariant($"{1 << level}*");

            // A longer chain of powers starts one exponent lower.
            int shift = char.IsAsciiDigit(mode) ? level - 1 : level;
            return (mask & Primorial) != 0 ? $"{multiple}$a*$b#"
                : (mask & Doubling) != 0 ? $"{multiple}$a*{powerBase}^$b"
                : shift == 0 ? $"$a*{powerBase}^$b"
                : FormattableString.Invariant($"$a*{powerBase}^($b{shift:+0;-0})");
        }
    }

    /// <summary>The numbers of a row: for each its level in the chain, and what is added.</summary>
    private static List<(int Level, int Sign)> MembersOf(char mode, int length)
    {
        return mode switch
        {
            'P' => Chain(1, 1),
            'M' => Chain(1, -1),
            'T' => Chain(1, 1, -1),
            'S' => Chain(2, -1),
            'C' => Chain(2, 1),
            'B' => Chain(2, 1, -1),
            'J' => [.. Chain(1, 1, -1), (1, -1)],
            'K' => [.. Chain(1, 1, -1), (1, 1)],
            '1' or '2' or '3' when length is < ShortestLongChain or > LongestChain =>
                throw new InputException($"NewPGen's mode {mode} is for chains of {ShortestLongChain} to {LongestChain}, not of {length}"),
            '1' => Chain(length, -1),
            '2' => Chain(length, 1),
            '3' => Chain(length, 1, -1),
            'Y' or 'Z' => throw new InputException($"NewPGen's mode {mode} (lucky primes) is not supported"),
            'A' => throw new InputException("NewPGen's mode A (consecutive numbers) is not supported"),
            _ => throw new InputException($"NewPGen has no mode {mode}"),
        };

        static List<(int, int)> Chain(int levels, params int[] signs) =>
            [.. Enumerable.Range(0, levels).SelectMany(_ => signs, (level, sign) => (level, sign))];
    }

    // A hex dump has colons too, but two digits between them.
    [GeneratedRegex(@"^""?[0-9]+:[A-Za-z123]:[0-9]+:[0-9]")]
    private static partial Regex Start();

    [GeneratedRegex(@"^[0-9]+:(?<mode>[A-Z123]):(?<length>[0-9]{1,9}):(?<base>[0-9]+)(:(?<mask>[0-9]{1,9}))?$")]
    private static partial Regex Pattern();
}
