using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Proving.Outlines;

namespace Downrun.Client.Proving;

/// <summary>Reads what <c>--from</c> names: a certificate, an outline, or one of CM's two checkpoints together with the other.</summary>
internal static class DescentFile
{
    /// <summary>Its number is known.</summary>
    public static Descent Read(string path)
    {
        Descent descent = ReadOne(path);
        string ending = Path.GetExtension(path), partner = Path.ChangeExtension(path, ending == ".cert1" ? ".cert2" : ".cert1");
        if (ending is ".cert1" or ".cert2" && new FileInfo(partner) is { Exists: true, Length: > 0 })
        {
            Descent other = ReadOne(partner);
            descent = (descent.Number ?? other.Number) == (other.Number ?? descent.Number)
                ? new Descent(descent.Number ?? other.Number, [.. descent.Outline, .. other.Outline], [.. descent.Steps, .. other.Steps])
                : throw UserError.BadInput($"{path} and {partner} are about different numbers; move one of them away");
            Terminal.Note($"Reading {partner} too.");
        }

        return descent.Number is not null
            ? descent
            : throw UserError.BadInput($"{path} lacks the first step, so it needs CM's .cert1 beside it");
    }

    private static Descent ReadOne(string path)
    {
        try
        {
            using Stream file = InputFile.Open(path);
            return Descent.Read(file);
        }
        catch (FormatException failure)
        {
            throw UserError.BadInput($"{path}: {failure.Message}");
        }
    }
}
