using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Storage;

/// <summary>The stored head of a job. Its format version stands for all the job's rows.</summary>
/// <param name="Status">As last saved.</param>
internal sealed record JobRecord(JobStatus Status)
{
    public const int FormatVersion = 3;

    private const int MostHistoryPoints = 128;
    private const double FractionScale = 1e9;

    /// <summary>Its <see cref="Job.Subject"/>; empty for none.</summary>
    public string Subject { get; init; } = "";

    /// <summary>The runs in a row that have begun, and have neither saved anything nor ended in order.</summary>
    public int BarrenRuns { get; init; }

    public static JobRecord Decode(string id, byte[] row)
    {
        RefuseNewerVersion(id, row);
        try
        {
            var reader = new WireReader(row);
            return reader.ReadInt() == FormatVersion
                ? new JobRecord(ReadStatus(id, reader)) { Subject = reader.ReadString(), BarrenRuns = reader.ReadInt() }
                : throw new InvalidDataException();
        }
        catch (Exception failure) when (failure is InvalidDataException or ArgumentOutOfRangeException or OverflowException)
        {
            throw JobException.Damaged(id);
        }
    }

    public static void RefuseNewerVersion(string id, byte[] row)
    {
        // A version below 64 takes one byte.
        if (row is [< 0x80, ..] && new WireReader(row).ReadInt() > FormatVersion)
        {
            throw new JobException(
                JobProblem.NewerVersion, $"A newer version of Downrun stored {id}. Upgrade to use it; it was left as it is.");
        }
    }

    /// <summary>A job that cannot be read is listed as failed.</summary>
    public static async Task<JobList> ListAsync(IJobDatabase database, IJobLocks locks, JobQuery query)
    {
        (List<(JobEntry Job, string Place, string[] Submitters)> page, int total) = await database.ListAsync(query).ConfigureAwait(false);
        IEnumerable<JobStatus> jobs = page.Take(query.Limit).Select(row => StatusOf(row.Job) with { Submitters = row.Submitters });
        string? next = page.Count > query.Limit ? page[query.Limit - 1].Place : null;
        return new JobList([.. jobs.Where(job => job.State == (query.State ?? job.State))], total, next);

        JobStatus StatusOf(JobEntry job)
        {
            try
            {
                return Decode(job.Id, job.Record!).SeenFromOutside(locks);
            }
            catch (JobException unreadable)
            {
                return new JobStatus { Id = job.Id, State = JobState.Failed, Stage = unreadable.Message };
            }
        }
    }

    /// <summary>The status for one who does not run the job: a killed process has left it stored as running.</summary>
    public JobStatus SeenFromOutside(IJobLocks locks) =>
        Status.State == JobState.Running && locks.IsAbandoned(Status.Id)
            ? Status with { State = JobState.Interrupted, Stage = "", Updated = Status.Updated.AddMilliseconds(1) }
            : Status;

    /// <summary>The record with a later status, and with a new point in its history if the digits have changed.</summary>
    public JobRecord With(JobStatus status)
    {
        HistoryPoint[] history = Status.History;
        bool hasMoved = history.Length == 0 || history[^1].RemainingDigits != status.RemainingDigits;
        return this with
        {
            Status = status with
            {
                Updated = JobStatus.Later(Status.Updated.AddMilliseconds(1)),
                History = hasMoved ? [.. Thinned(history), new(status.Elapsed, status.RemainingDigits)] : history,
            },
        };
    }

    public byte[] Encode() => WireWriter.Encode(writer =>
    {
        writer.WriteInt(FormatVersion);
        Array.ForEach([Status.Kind, Status.Format, Status.Label, Status.Stage, Status.Silo], writer.WriteString);
        Array.ForEach([(int)Status.State, (int)Status.Verdict, (int)Status.Priority], writer.WriteInt);
        Array.ForEach([Status.Digits, Status.RemainingDigits, Status.Steps, Status.ResumedSteps], writer.WriteInt);
        writer.WriteInt((int)(Math.Clamp(Status.Fraction, 0, 1) * FractionScale));
        Array.ForEach([Status.Elapsed.Ticks, Status.CoreTime.Ticks, Status.Created.Ticks, Status.Updated.Ticks], writer.WriteLong);
        writer.WriteLong((long)Math.Ceiling(Status.ModelledSecondsLeft ?? -1));
        writer.WriteList(
            Status.History, point => Array.ForEach([(long)point.Elapsed.TotalMilliseconds, point.RemainingDigits], writer.WriteLong));
        writer.WriteString(Subject);
        writer.WriteInt(BarrenRuns);
    });

    private static JobStatus ReadStatus(string id, WireReader reader) => new()
    {
        Id = id,
        Kind = reader.ReadString(),
        Format = reader.ReadString(),
        Label = reader.ReadString(),
        Stage = reader.ReadString(),
        Silo = reader.ReadString(),
        State = Defined((JobState)reader.ReadInt()),
        Verdict = Defined((JobVerdict)reader.ReadInt()),
        Priority = Defined((JobPriority)reader.ReadInt()),
        Digits = reader.ReadInt(),
        RemainingDigits = reader.ReadInt(),
        Steps = reader.ReadInt(),
        ResumedSteps = reader.ReadInt(),
        Fraction = Math.Clamp(reader.ReadInt() / FractionScale, 0, 1),
        Elapsed = TimeSpan.FromTicks(reader.ReadLong()),
        CoreTime = TimeSpan.FromTicks(reader.ReadLong()),
        Created = new DateTime(reader.ReadLong(), DateTimeKind.Utc),
        Updated = new DateTime(reader.ReadLong(), DateTimeKind.Utc),
        ModelledSecondsLeft = reader.ReadLong() is >= 0 and long left ? left : null,
        History = reader.ReadList(() => new HistoryPoint(TimeSpan.FromMilliseconds(reader.ReadLong()), reader.ReadInt())),
    };

    private static T Defined<T>(T value)
        where T : struct, Enum => Enum.IsDefined(value) ? value : throw new InvalidDataException();

    /// <summary>A full history loses the point whose neighbours are closest in time, so the record keeps its size.</summary>
    private static HistoryPoint[] Thinned(HistoryPoint[] history)
    {
        if (history.Length < MostHistoryPoints)
        {
            return history;
        }

        int densest = Enumerable.Range(1, history.Length - 2).MinBy(i => history[i + 1].Elapsed - history[i - 1].Elapsed);
        return [.. history[..densest], .. history[(densest + 1)..]];
    }
}
