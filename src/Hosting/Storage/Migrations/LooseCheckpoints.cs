using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Storage.Migrations;

/// <summary>
/// The checkpoints that release 1.0.0 kept as files, a journal row each. Their names are hashes, from which no migration can tell their
/// job. So a file stands for its row until the test that it belongs to deletes that.
/// </summary>
internal sealed class LooseCheckpoints(string dataFolder, IJournal journal) : IJournal
{
    private const string KeyPrefix = "classical/";

    public static bool MayServe(string dataFolder, Job job) =>
        job is TestJob && Directory.Exists(FolderIn(dataFolder)) && Directory.EnumerateFiles(FolderIn(dataFolder)).Any();

    public async Task<byte[]?> ReadAsync(string key) =>
        await journal.ReadAsync(key).ConfigureAwait(false)
            ?? (FileOf(key) is string file ? await File.ReadAllBytesAsync(file).ConfigureAwait(false) : null);

    public Task WriteAsync(string key, byte[] row) => journal.WriteAsync(key, row);

    public Task DeleteAsync(string key)
    {
        if (FileOf(key) is string file)
        {
            File.Delete(file);
        }

        return journal.DeleteAsync(key);
    }

    private static string FolderIn(string dataFolder) => Path.Combine(dataFolder, "tests");

    private string? FileOf(string key) =>
        key.StartsWith(KeyPrefix, StringComparison.Ordinal) && Path.Combine(FolderIn(dataFolder), key.Replace('/', '-')) is var file
            && File.Exists(file)
            ? file
            : null;
}
