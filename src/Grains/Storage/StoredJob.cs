using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Storage;

/// <summary>Reads one job's rows, wherever they come from. Every failure is a <see cref="JobException"/>.</summary>
internal sealed class StoredJob(JobStatus status, Func<string, Task<byte[]?>> readRow)
{
    /// <summary>It may be read while the job runs.</summary>
    public IJournal Journal { get; } = new ReadOnlyJournal(key => readRow(RowNames.Journal(key)));

    public StoredResult Result => status.State == JobState.Done
        ? new StoredResult(PagesOf(RowNames.ResultPage), Journal, status.ResumedSteps)
        : throw new JobException(JobProblem.NotFinished, $"{status.Id} is not finished.");

    /// <summary>In its short form if the request was uploaded in pages.</summary>
    public async Task<Job> ReadAsync()
    {
        Job job = await ReadRequestAsync().ConfigureAwait(false);
        job.StandFor(status.Id, status.Label);
        return job;
    }

    public async Task<Job> ReadWholeAsync()
    {
        Job job = await ReadRequestAsync().ConfigureAwait(false);
        try
        {
            if (job.Id != status.Id)
            {
                await using var pages = new PagedReader(PagesOf(RowNames.RequestPage));
                job = await job.ReadWholeAsync(pages).ConfigureAwait(false);
            }
        }
        catch (Exception failure) when (failure is InvalidDataException or FormatException)
        {
            throw JobException.Damaged(status.Id);
        }

        // The result is shown beside the short form, so the whole is built on that, and must have the job's id.
        job.Label = status.Label;
        return job.Id == status.Id ? job : throw JobException.Damaged(status.Id);
    }

    private PagedRows PagesOf(Func<int, string> nameOf) => new(page => readRow(nameOf(page)), () => JobException.Damaged(status.Id));

    private async Task<Job> ReadRequestAsync()
    {
        if (status.Kind.Length == 0)
        {
            throw new JobException(JobProblem.Storage, status.Stage);
        }

        byte[] request = await readRow(RowNames.Request).ConfigureAwait(false) ?? [];
        try
        {
            return JobSubmission.ReadJob(status.Kind, request);
        }
        catch (JobException)
        {
            throw JobException.Damaged(status.Id);
        }
    }
}
