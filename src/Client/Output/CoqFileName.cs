using Downrun.NumberTheory.Certificates;

namespace Downrun.Client.Output;

/// <summary><c>coqc</c> takes a file's name for a module's, and refuses most names that other programs accept.</summary>
internal static class CoqFileName
{
    public static void WarnIfUnusable(string path, CertificateFormat format)
    {
        if (format == CertificateFormat.Coq && !OutputFile.IsStandardOutput(path) && !IsUsable(Path.GetFileName(path)))
        {
            Terminal.Note($"coqc will need another name for '{path}': a letter, then letters, digits or _, and the ending .v");
        }
    }

    private static bool IsUsable(string name) =>
        name is [var first, .. var rest, '.', 'v']
        && (char.IsLetter(first) || first == '_')
        && rest.All(character => char.IsLetterOrDigit(character) || character is '_' or '\'');
}
