using Downrun.Hosting.Storage;

namespace Downrun.Grains.Tests;

public sealed class HostLeaseTests
{
    private static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(500);

    [Fact]
    public void A_second_host_is_refused_by_name_until_the_first_has_ended()
    {
        using var folder = new TemporaryFolder();
        HostLease first = new(folder.Path, "node-1", Beat), neighbour = new(folder.Path, "node-1", Beat);
        Assert.True(first.Require());
        Assert.True(neighbour.Require());

        var second = new HostLease(folder.Path, "node-2", Beat);
        Assert.Contains("The host node-1 is using", Assert.Throws<JobException>(() => second.Require()).Message, StringComparison.Ordinal);

        first.Abandon();
        neighbour.Abandon();
        Assert.True(second.Require());
        Assert.Contains("The host node-2 is using", Assert.Throws<JobException>(() => first.Require()).Message, StringComparison.Ordinal);
        second.Abandon();
    }
}
