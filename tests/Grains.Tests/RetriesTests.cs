using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Grains.Tests;

public sealed class RetriesTests
{
    private readonly SteppedClock _clock = new();
    private int _tries;

    [Fact]
    public async Task A_call_that_times_out_since_the_process_slept_is_made_again() =>
        Assert.Equal(2, await TryAsync(eachTakes: TimeSpan.FromHours(8), failures: 1));

    [Fact]
    public async Task Calls_that_keep_timing_out_use_up_the_patience()
    {
        await Assert.ThrowsAsync<TimeoutException>(() => TryAsync(eachTakes: TimeSpan.FromSeconds(20), failures: int.MaxValue));
        Assert.Equal(30, _tries);
    }

    private Task<int> TryAsync(TimeSpan eachTakes, int failures)
    {
        var retries = new Retries(failure => failure is TimeoutException, TimeSpan.FromMinutes(10)) { Pause = default, Clock = _clock };
        return retries.RunAsync(Call, Token);

        Task<int> Call()
        {
            _clock.Now += eachTakes;
            return ++_tries > failures ? Task.FromResult(_tries) : Task.FromException<int>(new TimeoutException());
        }
    }

    private sealed class SteppedClock : TimeProvider
    {
        public TimeSpan Now { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Now.Ticks;
    }
}
