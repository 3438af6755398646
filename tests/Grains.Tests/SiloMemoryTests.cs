using Downrun.Grains.Tests.Support;

namespace Downrun.Grains.Tests;

public class SiloMemoryTests
{
    [Fact]
    public async Task A_job_knows_the_memory_of_the_smallest_silo_that_is_there()
    {
        const long Large = 8L << 30, Small = 1L << 30;
        long next = Large;
        await using TestSilos silos = await TestSilos.StartAsync(1, adjust: settings => settings with { MemoryLimit = next });
        Assert.Equal(Large, silos.Runner().Capacity.MemoryBytes);

        next = Small;
        var small = await silos.Cluster.StartAdditionalSiloAsync();
        await silos.UntilAllKnowEachOtherAsync();
        Assert.Equal(Small, silos.Runner().Capacity.MemoryBytes);

        await silos.Cluster.StopSiloAsync(small, TestContext.Current.CancellationToken);
        await Waiting.UntilAsync(() => silos.Runner().Width == 1);
        Assert.Equal(Large, silos.Runner().Capacity.MemoryBytes);
    }
}
