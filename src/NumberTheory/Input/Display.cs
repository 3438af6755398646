using System.Globalization;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.NumberTheory.Input;

/// <summary>Numbers and times as they appear on screen.</summary>
internal static class Display
{
    private const int LongestWhole = 40;
    private const int LongestExpression = 60;
    private const int EndDigits = 10;

    /// <summary>Up to 40 digits in full; beyond that the first and last digits, and the length.</summary>
    public static string Number(BigInteger value) =>
        Big.CountDigits(value) is > LongestWhole and int length ? $"{Digits(value)} ({Count(length, "digit")})" : Digits(value);

    /// <summary>With its name, and with a short expression in place of shortened digits.</summary>
    public static string Number(InputNumber number)
    {
        int length = Big.CountDigits(number.Value);
        string shown = length > LongestWhole ? $"{Label(number)} ({Count(length, "digit")})" : Digits(number.Value);
        return number.Name is null ? shown : $"{number.Name} = {shown}";
    }

    /// <summary>Where it stood, as the start of a line of results; empty for a typed number.</summary>
    public static string Place(InputNumber number) => (number.File, number.Line) switch
    {
        ({ SoleName: null } file, int line) => $"{file.Path}, line {line}: ",
        (SourceFile file, _) => $"{file.Path}: ",
        (_, int line) => $"line {line}: ",
        _ => "",
    };

    /// <summary>How lists of jobs show it: by its expression if that is short, and else by its digits.</summary>
    public static string Label(InputNumber number) =>
        number.Expression is { Length: <= LongestExpression } text && text.AsSpan().ContainsAnyExceptInRange('0', '9')
            ? text
            : Digits(number.Value);

    /// <summary>As <see cref="Number(BigInteger)"/>, without the length.</summary>
    public static string Digits(BigInteger value)
    {
        string digits = Big.ToDecimal(BigInteger.Abs(value));
        return (value.Sign < 0 ? "-" : "") + (digits.Length <= LongestWhole ? digits : $"{digits[..EndDigits]}...{digits[^EndDigits..]}");
    }

    /// <summary>The ends of a text that is longer than an expression may be on screen.</summary>
    public static string Shorten(string text) => text.Length <= LongestExpression ? text : $"{text[..EndDigits]}...{text[^EndDigits..]}";

    /// <summary>Rounded down, so that 100% means done.</summary>
    public static string Percent(double fraction) => $"{(int)(Math.Clamp(fraction, 0, 1) * 100)}%";

    /// <summary>Such as "1 step" or "1,024 steps".</summary>
    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Duration(TimeSpan time) => time.TotalSeconds switch
    {
        < 1 => string.Create(CultureInfo.InvariantCulture, $"{(int)(time.TotalMilliseconds + 0.5)} ms"),
        < 10 => string.Create(CultureInfo.InvariantCulture, $"{time.TotalSeconds:0.0} s"),
        < 60 => $"{time.Seconds} s",
        < 60 * 60 => $"{time.Minutes} min {time.Seconds} s",
        < 24 * 60 * 60 => $"{time.Hours} h {time.Minutes} min",
        < 1000 * 24 * 60 * 60 => $"{time.Days} d {time.Hours} h",
        _ => Count((long)Math.Round(time.TotalDays / 365.25), "year"),
    };
}
