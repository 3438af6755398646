using System.Data.Common;

namespace Downrun.Hosting.Storage.Migrations;

/// <summary>The versions of the schema. A released step never changes, and all reading of old stores is in this folder.</summary>
internal static class Schema
{
    public const int Version = 2;

    /// <summary>Runs in the caller's transaction.</summary>
    public static async Task MigrateAsync(DbConnection connection, Dialect dialect, int from)
    {
        if (from < 1)
        {
            await connection.ExecuteAsync(First(dialect));
        }

        if (from < 2)
        {
            await connection.ExecuteAsync(Second(dialect));
            await new JobsFromRows(connection).MoveAsync();
        }

        await connection.ExecuteAsync($"UPDATE downrun_schema SET version = {Version}");
    }

    /// <summary>Of releases 1.0.0 and 1.1.0, which kept everything as rows.</summary>
    private static string First(Dialect dialect) => $"""
        CREATE TABLE downrun_schema (version integer NOT NULL);
        INSERT INTO downrun_schema VALUES (0);
        CREATE TABLE downrun_rows (
            job text NOT NULL, name text NOT NULL, version integer NOT NULL, content {dialect.Blob} NOT NULL, PRIMARY KEY (name, job));
        {dialect.CreateMembers}
        """;

    /// <summary>A job's columns repeat those parts of its record that are searched. Until it has a record, they are null.</summary>
    private static string Second(Dialect dialect) => $"""
        {dialect.DropQueries};
        ALTER TABLE downrun_schema ADD COLUMN place text NOT NULL DEFAULT '';
        CREATE INDEX downrun_rows_job ON downrun_rows (job);
        CREATE TABLE downrun_jobs (
            id text PRIMARY KEY, run text NOT NULL, kind text NOT NULL, record {dialect.Blob}, updated bigint NOT NULL DEFAULT 0,
            state integer, created bigint, label text, subject text,
            priority integer NOT NULL DEFAULT 0, submitter text NOT NULL DEFAULT '', admitted integer NOT NULL DEFAULT 0);
        CREATE INDEX downrun_jobs_created ON downrun_jobs (created, id) WHERE state IS NOT NULL;
        CREATE INDEX downrun_jobs_state ON downrun_jobs (state, created, id);
        CREATE INDEX downrun_jobs_kind ON downrun_jobs (kind, created, id);
        CREATE INDEX downrun_jobs_label ON downrun_jobs (label);
        CREATE INDEX downrun_jobs_subject ON downrun_jobs (subject);
        CREATE INDEX downrun_jobs_admitted ON downrun_jobs (admitted) WHERE admitted = 1;
        CREATE INDEX downrun_jobs_waiting ON downrun_jobs (state, admitted, submitter, priority DESC, created) WHERE state = 6;
        CREATE TABLE downrun_owners (job text NOT NULL, name text NOT NULL, wish integer NOT NULL, place integer NOT NULL,
            since bigint, PRIMARY KEY (job, name));
        CREATE INDEX downrun_owners_name ON downrun_owners (name, since, job);
        CREATE TABLE downrun_acts (job text NOT NULL, made bigint NOT NULL, actor text NOT NULL, action integer NOT NULL);
        CREATE INDEX downrun_acts_job ON downrun_acts (job, made);
        CREATE TABLE downrun_tokens (name text PRIMARY KEY, role integer NOT NULL, hash text NOT NULL UNIQUE, created bigint NOT NULL);
        CREATE TABLE downrun_secrets (id integer PRIMARY KEY, content {dialect.Blob} NOT NULL);
        """;
}
