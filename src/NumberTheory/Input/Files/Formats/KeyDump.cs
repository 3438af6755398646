using System.Text.RegularExpressions;

namespace Downrun.NumberTheory.Input.Files;

/// <summary>What <c>openssl ... -text</c> prints of a private key. Its secret would pass for a hex dump, and be shown and stored.</summary>
internal static partial class KeyDump
{
    /// <inheritdoc cref="NumberFormat"/>
    public static NumberFile? Refuse(NumberDocument document) => document.Lines.Exists(line => IsSecretLabel(line.Text))
        ? throw new InputException("it is the dump of a private key, and was not read; 'downrun vet' checks a key's parameters")
        : null;

    private static bool IsSecretLabel(string text) => text.Contains(':', StringComparison.Ordinal) && SecretLabel().IsMatch(text);

    [GeneratedRegex(@"^(\S+ )?(private[- ]key|priv|privateExponent):", RegexOptions.IgnoreCase)]
    private static partial Regex SecretLabel();
}
