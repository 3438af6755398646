using System.Diagnostics.CodeAnalysis;
using Downrun.Grains;
using Downrun.NumberTheory.Work;
using Microsoft.Data.Sqlite;

namespace Downrun.Hosting.Storage;

/// <summary>
/// Holds a database open, so that it can be saved again when its file is removed, as cleaners of scratch space do. SQLite takes no
/// write to a removed file, so the copy has all that was ever called saved.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "The file is held until the process ends.")]
internal sealed class SqliteRescue
{
    private readonly string _file;
    private readonly SqliteConnection _held;
    private readonly Lazy<string> _report;

    public SqliteRescue(string file)
    {
        _file = file;
        _held = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = file, Pooling = false }.ToString());
        _held.Open();
        _report = new Lazy<string>(SaveAgain);
    }

    public bool HasBegun { get; private set; }

    /// <summary>Saves the database again, once, and says how that went.</summary>
    public JobException Outcome => new(JobProblem.StoreRemoved, _report.Value);

    private string SaveAgain()
    {
        HasBegun = true;
        string folder = Path.GetDirectoryName(_file)!;
        string removal = $"The data folder {folder} was removed or emptied while it was in use";
        try
        {
            string place = CopyInto(folder);
            string way = place == folder ? "the same command goes on" : $"go on with --data {place}";
            return $"{removal}. All saved work was written there again; {way}.";
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or SqliteException)
        {
            return $"{removal}, and its saved work is lost, since it could not be written again: {failure.Message}";
        }
    }

    /// <summary>Returns the folder that holds the copy, which is a new one if another process has begun a store meanwhile.</summary>
    private string CopyInto(string folder)
    {
        string apart = Path.Combine(folder, $"rescued-{Guid.NewGuid():N}");
        string copy = Path.Combine(apart, SqliteDatabase.FileName);
        PrivateFiles.CreateFolder(apart);
        PrivateFiles.Open(copy, FileMode.CreateNew).Dispose();
        using var vacuum = new SqliteCommand("VACUUM INTO @copy", _held);
        vacuum.Parameters.AddWithValue("copy", copy);
        vacuum.ExecuteNonQuery();
        try
        {
            File.Move(copy, _file, overwrite: false);
        }
        catch (IOException)
        {
            return apart;
        }

        Directory.Delete(apart, recursive: true);
        return folder;
    }
}
