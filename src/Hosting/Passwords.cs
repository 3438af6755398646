using System.Text.RegularExpressions;

namespace Downrun.Hosting;

internal static partial class Passwords
{
    /// <summary>
    /// For a message that may quote a connection string or URL, even a mistyped one. It hides too much rather than too little.
    /// </summary>
    public static string Hide(string message) => InUrl().Replace(AfterKeyword().Replace(message, "$1***"), "$1***@");

    [GeneratedRegex(@"((?:password|passwd|pwd|psw)\s*=)(?!(?-i:PASSWORD;)).*", RegexOptions.IgnoreCase)]
    private static partial Regex AfterKeyword();

    [GeneratedRegex(@"(://[^:/@\s]*:)(?!PASSWORD@).*@")]
    private static partial Regex InUrl();
}
