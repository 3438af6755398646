using Downrun.Hosting;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Microsoft.AspNetCore.Http;

namespace Downrun.Silo.Web.Pages;

/// <summary>A number in a file that came with a form.</summary>
internal sealed record UploadedNumber(string FileName, NumberEntry Entry)
{
    /// <summary>They are submitted one by one while the browser waits.</summary>
    public const int MostPerForm = 1000;

    public string Place => Entry.Line is int line ? $"{FileName}, line {line}" : FileName;

    /// <summary>Fails with a <see cref="FormatException"/> unless all can be read, so that a bad file submits nothing.</summary>
    public static List<UploadedNumber> ReadAll(IEnumerable<IFormFile> files, CancellationToken cancellation)
    {
        List<UploadedNumber> numbers = [.. files.SelectMany(Read).Take(MostPerForm + 1)];
        if (numbers.Count > MostPerForm)
        {
            throw new InputException($"The page takes {MostPerForm:N0} numbers at a time. Submit more with the console's --input.");
        }

        foreach (UploadedNumber number in numbers)
        {
            cancellation.ThrowIfCancellationRequested();
            if (number.Entry.Evaluate().Error is string error)
            {
                throw new InputException($"{number.Place}: {error}");
            }
        }

        return numbers;
    }

    /// <summary>As the file wrote it, if that means the same in a field; else its digits.</summary>
    public string ToText()
    {
        InputNumber number = Entry.Evaluate();
        try
        {
            return number.Expression is string text && NumberExpression.Parse(text) == number.Value ? text : Big.ToDecimal(number.Value);
        }
        catch (InputException)
        {
            return Big.ToDecimal(number.Value);
        }
    }

    private static IEnumerable<UploadedNumber> Read(IFormFile file)
    {
        try
        {
            using Stream content = file.OpenReadStream();
            NumberFile numbers = NumberFile.Read(content, new ReadingOptions(CsvRows.Read));
            return numbers.Entries.Select(entry => new UploadedNumber(file.FileName, entry));
        }
        catch (InputException failure)
        {
            throw new InputException($"{file.FileName}: {failure.Message}");
        }
    }
}
