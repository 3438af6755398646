using Downrun.Grains;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Storage;

/// <summary>One locked file per job. The system frees the lock when its process ends, however that happens.</summary>
internal sealed class FileLocks(string folder) : IJobLocks
{
    private const int Attempts = 10;

    public IDisposable? TryAcquire(string name)
    {
        string path = Path.Combine(folder, name);
        try
        {
            PrivateFiles.CreateFolder(folder);
            for (int attempt = 0; attempt < Attempts; attempt++)
            {
                try
                {
                    return PrivateFiles.Open(path, FileMode.OpenOrCreate, FileShare.None);
                }
                catch (IOException) when (File.Exists(path))
                {
                    // A reader that tries the lock holds it for a moment.
                    Thread.Sleep(10);
                }
            }

            return null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new JobException(JobProblem.Storage, $"Cannot write to {folder}: {failure.Message}");
        }
    }

    public void Forget(string name) => File.Delete(Path.Combine(folder, name));

    public bool IsAbandoned(string id)
    {
        try
        {
            File.OpenHandle(Path.Combine(folder, id), FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return true;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return failure is FileNotFoundException or DirectoryNotFoundException;
        }
    }
}

/// <summary>In a cluster, Orleans keeps one activation per job, and the silos revive a job that is lost.</summary>
internal sealed class NoLocks : IJobLocks
{
    public IDisposable? TryAcquire(string name) => Stream.Null;

    public void Forget(string name)
    {
    }

    public bool IsAbandoned(string id) => false;
}
