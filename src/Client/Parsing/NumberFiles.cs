using Downrun.Client.Output;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.Client.Parsing;

/// <summary>Gathers the numbers of files, folders and archives. Among several, an unreadable file is an entry with an error.</summary>
internal sealed class NumberFiles
{
    private const int ListedLines = 8;

    private readonly ReadingOptions _options;
    private readonly List<NumberEntry> _entries = [];

    private NumberFiles(ReadingOptions options) => _options = options;

    /// <summary>At least one entry. Throws if the only path cannot be read.</summary>
    public static IReadOnlyList<InputNumber> Read(string[] paths, ReadingOptions options)
    {
        var files = new NumberFiles(options);
        if (paths is [string only])
        {
            Guard(only, () => files.AddPath(only, isAlone: !IsGzipName(only)));
        }
        else
        {
            Array.ForEach(paths, path => files.AddOrFail(path, () => files.AddPath(path, isAlone: false)));
        }

        return new NumberFile(files._entries, []).Numbers;
    }

    /// <summary>Turns the failure to read a file into bad input that names it.</summary>
    public static void Guard(string path, Action read)
    {
        try
        {
            read();
        }
        catch (Exception failure) when (failure is not UserError && FileTree.IsUnreadable(failure))
        {
            throw UserError.BadInput($"{NameOf(path)}: {FileTree.CauseOf(failure)}");
        }
    }

    public static void NoteSkippedLines(string path, NumberFile file)
    {
        if (file.SkippedLines is { Count: > 0 } skipped)
        {
            string lines = string.Join(", ", skipped.Take(ListedLines)) + (skipped.Count > ListedLines ? ", ..." : "");
            Terminal.Note($"{NameOf(path)}: passed over text on {(skipped.Count == 1 ? "line" : "lines")} {lines}");
        }
    }

    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    /// <summary>Reads what one path holds, which is already open.</summary>
    public static IReadOnlyList<InputNumber> Read(string path, Stream content, ReadingOptions options)
    {
        var files = new NumberFiles(options);
        Guard(path, () => files.AddContent(path, content, isAlone: true));
        return new NumberFile(files._entries, []).Numbers;
    }

    private static bool IsGzipName(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    /// <summary>Primo leaves its certificates and reports beside its input.</summary>
    private static bool IsPassedOver(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".out" or ".cr" or ".wr" or ".tr" or ".md"
        || Path.GetFileNameWithoutExtension(path) is "README" or "LICENSE";

    /// <summary>Workbooks are zip archives too, and these files mark those of Excel and of OpenDocument.</summary>
    private static bool IsOfWorkbook(PackedFile file) => file.Name is "[Content_Types].xml" or "mimetype";

    private void AddPath(string path, bool isAlone)
    {
        if (Directory.Exists(path))
        {
            AddEach("folder", FileTree.FilesIn(path).Select(file => (file, (Action)(() => AddFileOfFolder(file)))));
            return;
        }

        using Stream content = InputFile.Open(path);
        AddContent(path, content, isAlone);
    }

    // Nobody may ever write to a named pipe that lies about.
    private void AddFileOfFolder(string path) =>
        AddPath(InputFile.HasNoLength(path) ? throw new InputException("it is empty, or no regular file") : path, isAlone: false);

    private void AddContent(string path, Stream content, bool isAlone)
    {
        Archives.Read(content, text => AddText(path, text, isAlone), files => AddEach("archive", Members(files)));

        IEnumerable<(string, Action)> Members(IEnumerable<PackedFile> files) =>
            from file in files
            where !FileTree.IsHidden(file.Name)
            let name = IsOfWorkbook(file) ? throw new InputException("it is a workbook; save the sheet as CSV") : $"{path}/{file.Name}"
            select (name, (Action)(() => AddText(name, file.Open(), isAlone: false)));
    }

    /// <returns>How many files it took. If the container itself fails, none of them counts.</returns>
    private int AddEach(string container, IEnumerable<(string Path, Action Add)> files)
    {
        (int taken, int before) = (0, _entries.Count);
        try
        {
            foreach ((string path, Action add) in files)
            {
                if (IsPassedOver(path))
                {
                    Terminal.Note($"{path}: skipped, as its name is not that of a file of numbers");
                    continue;
                }

                AddOrFail(path, add);
                taken++;
            }
        }
        catch
        {
            _entries.RemoveRange(before, _entries.Count - before);
            throw;
        }

        return taken > 0 ? taken : throw new InputException($"the {container} holds no file of numbers");
    }

    private int AddText(string path, Stream text, bool isAlone)
    {
        NumberFile file = NumberFile.Read(text, _options);
        NoteSkippedLines(path, file);
        string? soleName = file.Entries.Count == 1 && path != "-" ? path.Split('/', '\\')[^1] : null;
        SourceFile? source = isAlone ? null : new SourceFile(NameOf(path), soleName);
        _entries.AddRange(file.Entries.Select(entry => entry with { File = source }));
        return file.Entries.Count;
    }

    private void AddOrFail(string path, Action add)
    {
        try
        {
            add();
        }
        catch (Exception failure) when (FileTree.IsUnreadable(failure))
        {
            _entries.Add(NumberEntry.Failed(null, FileTree.CauseOf(failure)) with { File = new SourceFile(NameOf(path)) });
        }
    }
}
