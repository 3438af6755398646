using Downrun.Grains.Storage;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Grains.Jobs;

/// <summary>The pages of a large request as they arrive, before its job exists. Its id is the start of their hash.</summary>
internal sealed class RequestUpload(string id) : IDisposable
{
    /// <summary>The job holds the steps in memory, beside its own work and that of other jobs.</summary>
    private const int MemoryParts = 4;

    private readonly PageCheck _check = new();

    public bool IsComplete => _check.HasEnded && !IsWrong;

    /// <summary>Its pages do not hash to the id.</summary>
    public bool IsWrong => _check.HasEnded && (_check.IsDamaged || !HashMatchesId);

    private bool HashMatchesId => Convert.ToHexStringLower(_check.Hash).StartsWith(id, StringComparison.Ordinal);

    /// <summary>Stores the page if it is the next. Returns the index of the one that is wanted then; null when all have come.</summary>
    public async Task<int?> AddAsync(JobRows rows, int index, byte[] page)
    {
        if (index == _check.Pages && !_check.HasEnded)
        {
            CheckSize(((long)index * PagedRows.PageBytes) + page.Length, page.Length);
            await rows.ReplaceAsync(RowNames.RequestPage(index), page);
            _check.Add(page);
        }

        return IsWrong ? throw JobSubmission.Mismatch() : IsComplete ? null : _check.Pages;
    }

    public void Dispose() => _check.Dispose();

    private static void CheckSize(long total, int page)
    {
        if (page > PagedRows.PageBytes)
        {
            throw JobException.Refused($"A page of a request has at most {PagedRows.PageBytes >> 20} MB.");
        }

        long limit = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / MemoryParts;
        if (total > limit)
        {
            throw JobException.Refused($"The steps take more than {limit >> 20} MB, which is the limit in this silo's memory.");
        }
    }
}
