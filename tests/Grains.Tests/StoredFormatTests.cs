using CsCheck;
using Downrun.Grains.Storage;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Grains.Tests;

public sealed class StoredFormatTests
{
    private const string Id = "0123456789abcdef";

    private static readonly JobRecord Sample = new(
        new JobStatus
        {
            Id = Id,
            Kind = "count",
            Label = "2^127−1",
            State = JobState.Paused,
            Stage = "s",
            Digits = 39,
            RemainingDigits = 20,
            Steps = 3,
            Fraction = 0.25,
            Elapsed = TimeSpan.FromDays(400),
            Silo = "x",
            Priority = JobPriority.Low,
            History = [new(TimeSpan.Zero, 39), new(TimeSpan.FromSeconds(1), 20)],
        })
    {
        Subject = Id,
        BarrenRuns = 2,
    };

    [Fact]
    public void A_record_is_read_as_it_was_written()
    {
        JobRecord read = JobRecord.Decode(Id, Sample.Encode());
        Assert.Equal(Sample, read with { Status = read.Status with { History = Sample.Status.History } });
        Assert.Equal(Sample.Status.History, read.Status.History);
    }

    [Fact]
    public void A_damaged_record_gives_a_clear_error_or_a_record()
    {
        byte[] whole = Sample.Encode();
        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte.Array[0, 12], Gen.Int[0, 12]).Sample(
            (at, inserted, removed) =>
            {
                byte[] damaged = [.. whole[..at], .. inserted, .. whole[Math.Min(at + removed, whole.Length)..]];
                Assert.True(Record.Exception(() => JobRecord.Decode(Id, damaged)) is null or JobException);
            },
            seed: "0000000000000",
            iter: 5000,
            threads: 1);
    }

    [Fact]
    public void A_long_history_keeps_its_size_its_ends_and_an_even_spread()
    {
        JobRecord record = new(Sample.Status with { History = [] });
        for (int step = 0; step <= 5000; step++)
        {
            record = record.With(record.Status with { Elapsed = TimeSpan.FromSeconds(step), RemainingDigits = 20_000 - step });
        }

        HistoryPoint[] history = record.Status.History;
        Assert.Equal((128, 20_000, 15_000), (history.Length, history[0].RemainingDigits, history[^1].RemainingDigits));
        var gaps = history.Zip(history[1..], (earlier, later) => earlier.RemainingDigits - later.RemainingDigits);
        Assert.All(gaps, gap => Assert.InRange(gap, 1, 3 * 5000 / 128));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(PagedRows.PageBytes - 33)]
    [InlineData(PagedRows.PageBytes - 32)]
    [InlineData((2 * PagedRows.PageBytes) + 1)]
    public async Task A_result_of_any_length_survives_its_pages(int length)
    {
        byte[] result = new byte[length];
        new Random(length).NextBytes(result);
        byte[][] pages = [.. PagedRows.Cut([result])];
        byte[] joined = await new PagedRows(page => Task.FromResult(pages.ElementAtOrDefault(page)), () => new IOException()).JoinAsync();
        Assert.True(result.AsSpan().SequenceEqual(joined));
    }
}
