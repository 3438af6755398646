using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>A value, and the text that stood for it.</summary>
internal readonly record struct WrittenNumber(string Text, BigInteger Value)
{
    /// <exception cref="InputException">The text is no number.</exception>
    public static WrittenNumber Parse(string text, Dialect? dialect = null) => new(text.Trim(), NumberExpression.Parse(text, dialect));

    /// <summary>For a value that did not come as text.</summary>
    public static WrittenNumber Of(BigInteger value) => new(Big.ToDecimal(value), value);
}

/// <summary>One of several files of numbers, or one that came packed.</summary>
/// <param name="Path">As messages name it.</param>
/// <param name="SoleName">Its name without the folders, if it holds only one number.</param>
internal sealed record SourceFile(string Path, string? SoleName = null);

/// <summary>One number that a user gave, or the reason why it cannot be read.</summary>
/// <param name="Line">Where it starts, counted from 1; null outside a text file.</param>
internal sealed record InputNumber(int? Line, BigInteger Value, string? Error = null)
{
    /// <summary>As the user or the file wrote it; null where that is not known.</summary>
    public string? Expression { get; init; }

    /// <summary>What the file calls it.</summary>
    public string? Name { get; init; }

    /// <summary>Null where the command line says as much.</summary>
    public SourceFile? File { get; init; }
}

/// <summary>A number of a file that is not computed yet. A line of ten characters can stand for half a megabyte.</summary>
/// <param name="Line">Where it starts, counted from 1; null outside a text file.</param>
/// <param name="Read">Gives the number, or throws <see cref="InputException"/>.</param>
internal readonly record struct NumberEntry(int? Line, Func<WrittenNumber> Read, string? Name = null)
{
    public SourceFile? File { get; init; }

    public static NumberEntry Failed(int? line, string error) => new(line, () => throw new InputException(error));

    public InputNumber Evaluate()
    {
        try
        {
            (string text, BigInteger value) = Read();
            return NumberExpression.IsWithinLimit(value)
                ? new InputNumber(Line, value) { Expression = text, Name = Name, File = File }
                : new InputNumber(Line, default, NumberExpression.TooLarge) { File = File };
        }
        catch (InputException failure)
        {
            return new InputNumber(Line, default, failure.Message) { File = File };
        }
    }
}
