namespace Downrun.Hosting.Storage;

/// <summary>The statements with which Orleans reads and writes a job's rows. A row's key is "job-", the job's id, and the run's.</summary>
internal static class RowQueries
{
    private const string Job = "substr(@GrainIdExtensionString, 5, 16)";
    private const string IsRow = $"name = @GrainTypeString AND job = {Job}";

    /// <summary>As rows of a VALUES clause. A write that returns no version was not its owner's.</summary>
    /// <param name="holdOwner">Keeps the job from changing hands until the statement has committed.</param>
    public static string For(string holdOwner)
    {
        string isOwner = $"EXISTS (SELECT 1 FROM downrun_jobs WHERE id = {Job} AND run = substr(@GrainIdExtensionString, 21) {holdOwner})";
        string delete = $"DELETE FROM downrun_rows WHERE {IsRow} AND {isOwner}; SELECT 2 WHERE {isOwner}";
        return $"""
            ('ReadFromStorageKey', 'SELECT content AS PayloadBinary, 1 AS Version FROM downrun_rows WHERE {IsRow}'),
            ('WriteToStorageKey', '
                INSERT INTO downrun_rows (job, name, version, content) SELECT {Job}, @GrainTypeString, 1, @PayloadBinary WHERE {isOwner}
                ON CONFLICT (name, job) DO UPDATE SET content = excluded.content
                RETURNING 2 AS NewGrainStateVersion'),
            ('ClearStorageKey', '{delete}'),
            ('DeleteStorageKey', '{delete}')
            """;
    }
}
