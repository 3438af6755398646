using System.CommandLine;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Output;

/// <summary>A file that a command writes: whole or not at all, over nothing of value, and with plain errors.</summary>
/// <param name="path">As the user gave it, or a name of ours.</param>
/// <param name="parsed">Says where the store is, and whether <c>--force</c> was given.</param>
internal sealed class OutputFile(string path, ParseResult parsed)
{
    /// <summary>The name that stands for standard output.</summary>
    public const string StandardOutput = "-";

    /// <summary>Says what a file holds that the new content lacks; null if nothing.</summary>
    public delegate string? LossFinder(Stream old);

    /// <summary>Where the user will find it, which is another place for a file on its way into an archive.</summary>
    public string Path { get => field ?? path; init; }

    /// <summary>The user did not type the name, so a link or a pipe that has it may be another account's trap.</summary>
    public bool HasOurName { get; init; }

    public static bool IsStandardOutput(string? path) =>
        path == StandardOutput || (path is { Length: > 0 } && WholeFile.Resolve(path) == WholeFile.Resolve("/dev/fd/1"));

    /// <summary>Whether the path may be a pipe or a device, which have no length. So has an empty file.</summary>
    public static bool MayBeDevice(string path) => WholeFile.IsDescriptor(WholeFile.Resolve(path)) || InputFile.HasNoLength(path);

    /// <summary>Throws if <see cref="Write"/> would. Call it before long work.</summary>
    public void Check(LossFinder findLoss) => Guard(() =>
    {
        RefuseToReplace(findLoss);
        if (HasOurName || !(IsStandardOutput(path) || MayBeDevice(path)))
        {
            WholeFile.Probe(HasOurName ? path : WholeFile.Resolve(path));
        }
    });

    public void Write(Action<Stream> write, LossFinder findLoss) => Guard(() =>
    {
        RefuseToReplace(findLoss);
        if (HasOurName)
        {
            WholeFile.Replace(path, write, ReadInputs.ArePrivate);
        }
        else if (IsStandardOutput(path))
        {
            Terminal.Result(write);
        }
        else
        {
            WholeFile.Write(path, write, ReadInputs.ArePrivate);
        }
    });

    private void RefuseToReplace(LossFinder findLoss)
    {
        if (path == StandardOutput)
        {
            return;
        }

        var file = new FileInfo(HasOurName ? System.IO.Path.GetFullPath(path) : WholeFile.Resolve(path));
        if (parsed.DataFolder().IsPartOfStore(WholeFile.Resolve(path)))
        {
            throw UserError.BadInput($"'{Path}' belongs to the store of saved work; give -o another name");
        }

        if (WholeFile.IsDescriptor(file.FullName) || !file.Exists)
        {
            return;
        }

        if (file.Length > 0 && ReadInputs.Contain(file.FullName))
        {
            throw UserError.BadInput($"'{Path}' is an input, and would be replaced; give -o another name");
        }

        if (file.IsReadOnly || (!OperatingSystem.IsWindows() && !file.UnixFileMode.HasFlag(UnixFileMode.UserWrite)))
        {
            throw UserError.BadInput($"'{Path}' is write-protected; give -o another name");
        }

        if (!parsed.GetValue(SharedOptions.Force) && DescribeLoss(file, findLoss) is string loss)
        {
            throw UserError.BadInput($"'{Path}' {loss}, and was left as it is; give -o another name, or --force to replace it");
        }
    }

    private static string? DescribeLoss(FileInfo file, LossFinder findLoss)
    {
        if (file.LinkTarget is not null)
        {
            return "is a link";
        }

        using FileStream? old = file.Length > 0 ? file.OpenRead() : null;
        return old is null ? null : findLoss(old);
    }

    private void Guard(Action write)
    {
        if (path.Length == 0)
        {
            throw UserError.BadInput("the output's name is empty");
        }

        try
        {
            if (Directory.Exists(path))
            {
                throw new IOException("it is a folder");
            }

            write();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            string cause = failure switch
            {
                DirectoryNotFoundException or FileNotFoundException => "its folder does not exist",
                UnauthorizedAccessException => "permission denied",
                _ => failure.Message.Split(" : '")[0],
            };
            throw UserError.CouldNotFinish($"cannot write '{Path}': {cause}");
        }
    }
}
