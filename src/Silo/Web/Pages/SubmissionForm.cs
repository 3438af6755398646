using Downrun.Grains;
using Downrun.Hosting;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Http;

namespace Downrun.Silo.Web.Pages;

/// <summary>The form for a job of any kind, with what was typed into it.</summary>
internal sealed class SubmissionForm(IFormCollection typed, string? kindName = null)
{
    public const string KindField = "job-kind";

    public JobKind Kind { get; } = (kindName ?? typed[KindField]) is not string name ? JobKinds.All[0]
        : JobKinds.Find(name) ?? throw new JobException(JobProblem.NotFound, "There is no such kind of job.");

    public JobField[] Fields => SubmissionBody.FieldsOf(Kind);

    /// <summary>The field for which files of numbers can stand, with a job for each number; null if there is none.</summary>
    public JobField? ListField => Fields[0] is { Type: FieldType.Number, IsRequired: true } first ? first : null;

    public (JobField Field, string Reason)? Refusal { get; private set; }

    public static string UploadNameOf(JobField field) => $"{field.Name}-upload";

    public static Task ShowEmptyAsync(HttpContext context, string? kind) =>
        new SubmissionForm(FormCollection.Empty, kind).ShowAsync(context);

    public static async Task PostAsync(HttpContext context)
    {
        var form = new SubmissionForm(await OwnForms.ReadAsync(context));
        try
        {
            Visit.Redirect(context, await form.SubmitAsync(context));
        }
        catch (Exception failure) when (failure is BadHttpRequestException or JobException)
        {
            // A refusal that is about one field starts with its name.
            string subject = failure.Message.Split([' ', ':'], 2)[0];
            JobField field = Array.Find(form.Fields, each => each.Name == subject && each.Name.Length > 1) ?? form.Fields[0];
            form.Refusal = (field, Passwords.Hide(failure.Message));
            context.Response.StatusCode =
                failure is JobException cause ? Problems.StatusOf(cause.Problem) : StatusCodes.Status400BadRequest;
            await form.ShowAsync(context);
        }
    }

    public string TextOf(JobField field) => typed[field.Name].FirstOrDefault() ?? "";

    /// <summary>Of the fields that are not empty.</summary>
    public Dictionary<string, string[]> TypedValues() => Fields
        .Where(field => !string.IsNullOrWhiteSpace(TextOf(field)))
        .ToDictionary(field => field.Name, field => field.Type == FieldType.Numbers ? SplitList(TextOf(field)) : [TextOf(field).Trim()]);

    public JobFields ToFields(Dictionary<string, string[]> values) =>
        Array.Find(Fields, field => field.IsRequired && !values.ContainsKey(field.Name)) is { } missing
            ? throw new BadHttpRequestException($"{missing.Name} is needed")
            : new JobFields(values);

    /// <summary>A comma within brackets belongs to an expression, as in C(10,5).</summary>
    private static string[] SplitList(string text)
    {
        char[] marked = text.ToCharArray();
        for (int index = 0, depth = 0; index < marked.Length; index++)
        {
            depth += marked[index] switch { '(' => 1, ')' => -1, _ => 0 };
            marked[index] = marked[index] == ',' && depth == 0 ? '\n' : marked[index];
        }

        return new string(marked).Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }

    /// <summary>Returns where the visitor goes next.</summary>
    private async Task<string> SubmitAsync(HttpContext context)
    {
        Dictionary<string, string[]> values = TypedValues();
        foreach (JobField field in Fields.Where(field => field.IsDocument))
        {
            if (FilesOf(field) is [var file, ..])
            {
                using var reader = new StreamReader(file.OpenReadStream());
                values[field.Name] = [await reader.ReadToEndAsync(context.RequestAborted)];
            }
        }

        if (ListField is null || FilesOf(ListField) is not [_, ..] files)
        {
            return $"jobs/{(await SubmissionRoutes.SubmitAsync(context, Kind, ToFields(values))).Id}";
        }

        List<UploadedNumber> numbers =
            await SubmissionRoutes.ReadAsync(context, cancellation => UploadedNumber.ReadAll(files, cancellation));
        List<string> ids = [];
        foreach (UploadedNumber number in numbers)
        {
            try
            {
                values[ListField.Name] = [await OwnThread.Run(number.ToText)];
                ids.Add((await SubmissionRoutes.SubmitAsync(context, Kind, ToFields(values))).Id);
            }
            catch (Exception failure) when (failure is BadHttpRequestException or JobException && ids.Count > 0)
            {
                throw new BadHttpRequestException($"Only {ids.Count} of {numbers.Count} were submitted. {number.Place}: {failure.Message}");
            }
        }

        return ids is [string only] ? $"jobs/{only}" : $"?submitter={Uri.EscapeDataString(Caller.Of(context).Name!)}";
    }

    private IReadOnlyList<IFormFile> FilesOf(JobField field) => typed.Files.GetFiles(UploadNameOf(field)) is not [_, ..] files ? []
        : string.IsNullOrWhiteSpace(TextOf(field)) ? files
        : throw new BadHttpRequestException($"{field.Name} was given both as text and as a file; give only one");

    private Task ShowAsync(HttpContext context) => Visit.ShowAsync<SubmissionScreen>(context, "New job", this);
}
