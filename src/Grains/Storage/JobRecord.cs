using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Storage;

/// <summary>The stored head of a job. Its format version stands for all the job's rows.</summary>
/// <param name="Status">The status when it was last saved.</param>
/// <param name="History">Digits left against running time.</param>
/// <param name="Owner">A random mark of the run that may write the job's rows.</param>
internal sealed record JobRecord(JobStatus Status, HistoryPoint[] History, long Owner)
{
    /// <summary>
    /// Version 2 adds kinds of job. Proofs and counts are still written as version 1, so that release 1.0.0 can read them.
    /// </summary>
    public const int FormatVersion = 2;
    private const int MostHistoryPoints = 128;
    private const double FractionScale = 1e9;

    public static JobRecord Decode(string id, byte[] row)
    {
        RefuseNewerVersion(id, row);
        try
        {
            var reader = new WireReader(row);
            return reader.ReadInt() is 1 or FormatVersion
                ? new JobRecord(ReadStatus(id, reader), ReadHistory(reader), reader.ReadLong()).WithTimes(reader)
                : throw new InvalidDataException();
        }
        catch (Exception failure) when (failure is InvalidDataException or ArgumentOutOfRangeException or OverflowException)
        {
            throw Damaged(id);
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

    public static JobException Damaged(string id) =>
        new(JobProblem.Storage, $"What is stored of {id} is damaged. Delete it with 'downrun delete --force {id}', and start it again.");

    /// <summary>The saved status of each job with the prefix, oldest first. One that cannot be read is listed as failed.</summary>
    public static async Task<JobStatus[]> ListAsync(IJobDatabase database, IJobLocks locks, string prefix)
    {
        var statuses = new List<JobStatus>();
        foreach ((string id, byte[] row) in await database.ReadAllAsync(RowNames.Record, prefix).ConfigureAwait(false))
        {
            try
            {
                statuses.Add(Decode(id, row).SeenFromOutside(locks));
            }
            catch (JobException unreadable)
            {
                statuses.Add(new JobStatus { Id = id, State = JobState.Failed, Stage = unreadable.Message });
            }
        }

        statuses.Sort((a, b) => a.Created.CompareTo(b.Created));
        return [.. statuses];
    }

    /// <summary>The status for one who does not run the job: a killed process has left it stored as running.</summary>
    public JobStatus SeenFromOutside(IJobLocks locks) =>
        Status.State == JobState.Running && locks.IsAbandoned(Status.Id)
            ? Status with { State = JobState.Interrupted, Stage = "", Updated = Status.Updated.AddTicks(1) }
            : Status;

    /// <summary>The record with a later status, and with a new point in its history if the digits have changed.</summary>
    public JobRecord With(JobStatus status)
    {
        status = status with { Updated = new DateTime(Math.Max(DateTime.UtcNow.Ticks, Status.Updated.Ticks + 2), DateTimeKind.Utc) };
        bool hasMoved = History.Length == 0 || History[^1].RemainingDigits != status.RemainingDigits;
        return this with { Status = status, History = hasMoved ? [.. Thinned(), new(status.Elapsed, status.RemainingDigits)] : History };
    }

    public byte[] Encode() => WireWriter.Encode(writer =>
    {
        writer.WriteInt(Status.Kind is JobKind.Proof or JobKind.Count ? 1 : FormatVersion);
        WriteStatus(writer);
        writer.WriteList(History, point =>
        {
            WriteTime(writer, point.Elapsed);
            writer.WriteInt(point.RemainingDigits);
        });
        writer.WriteLong(Owner);
        WriteTime(writer, Status.CoreTime);
        writer.WriteLong((long)Math.Ceiling(Status.ModelledSecondsLeft ?? -1));
    });

    private static JobStatus ReadStatus(string id, WireReader reader) => new()
    {
        Id = id,
        Kind = (JobKind)ReadUpTo(reader, (int)JobKind.Test),
        Label = reader.ReadString(),
        State = (JobState)ReadUpTo(reader, (int)JobState.Done),
        Verdict = (JobVerdict)ReadUpTo(reader, (int)JobVerdict.Undecided),
        Stage = reader.ReadString(),
        Digits = reader.ReadInt(),
        RemainingDigits = reader.ReadInt(),
        Steps = reader.ReadInt(),
        ResumedSteps = reader.ReadInt(),
        Fraction = ReadUpTo(reader, (int)FractionScale) / FractionScale,
        Elapsed = ReadTime(reader),
        Created = new DateTime(reader.ReadLong(), DateTimeKind.Utc),
        Updated = new DateTime(reader.ReadLong(), DateTimeKind.Utc),
        Silo = reader.ReadString(),
    };

    private static HistoryPoint[] ReadHistory(WireReader reader) =>
        reader.ReadList(() => new HistoryPoint(ReadTime(reader), reader.ReadInt()));

    private static int ReadUpTo(WireReader reader, int largest) =>
        reader.ReadInt() is >= 0 and var value && value <= largest ? value : throw new InvalidDataException();

    private static TimeSpan ReadTime(WireReader reader) => TimeSpan.FromMilliseconds(reader.ReadLong());

    private static void WriteTime(WireWriter writer, TimeSpan time) => writer.WriteLong((long)time.TotalMilliseconds);

    private JobRecord WithTimes(WireReader reader) => reader.IsAtEnd ? this : this with
    {
        Status = Status with { CoreTime = ReadTime(reader), ModelledSecondsLeft = reader.ReadLong() is >= 0 and long left ? left : null },
    };

    private void WriteStatus(WireWriter writer)
    {
        writer.WriteInt((int)Status.Kind);
        writer.WriteString(Status.Label);
        writer.WriteInt((int)Status.State);
        writer.WriteInt((int)Status.Verdict);
        writer.WriteString(Status.Stage);
        writer.WriteInt(Status.Digits);
        writer.WriteInt(Status.RemainingDigits);
        writer.WriteInt(Status.Steps);
        writer.WriteInt(Status.ResumedSteps);
        writer.WriteInt((int)(Math.Clamp(Status.Fraction, 0, 1) * FractionScale));
        WriteTime(writer, Status.Elapsed);
        writer.WriteLong(Status.Created.Ticks);
        writer.WriteLong(Status.Updated.Ticks);
        writer.WriteString(Status.Silo);
    }

    /// <summary>A full history loses the point whose neighbours are closest in time, so the record keeps its size.</summary>
    private HistoryPoint[] Thinned()
    {
        if (History.Length < MostHistoryPoints)
        {
            return History;
        }

        int densest = Enumerable.Range(1, History.Length - 2).MinBy(i => History[i + 1].Elapsed - History[i - 1].Elapsed);
        return [.. History[..densest], .. History[(densest + 1)..]];
    }
}
