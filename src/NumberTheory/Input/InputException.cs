namespace Downrun.NumberTheory.Input;

/// <summary>Input that cannot be read, or is unclear. The message is for the user, and names the place and the cause.</summary>
internal sealed class InputException(string message) : FormatException(message)
{
    private const int ShownCharacters = 24;

    /// <summary>An error at an index of a typed text, which is quoted around that place.</summary>
    public static InputException At(string text, int index, string cause)
    {
        int start = Math.Max(0, index - ShownCharacters);
        int end = Math.Min(text.Length, index + ShownCharacters);
        string excerpt = UserText.Printable(text[start..end]);
        string place = index < text.Length ? $"character {index + 1}" : "the end";
        return new InputException($"at {place} of \"{(start > 0 ? "..." : "")}{excerpt}{(end < text.Length ? "..." : "")}\": {cause}");
    }
}
