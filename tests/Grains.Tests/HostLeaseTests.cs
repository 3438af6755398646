using Downrun.Hosting.Storage;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Grains.Tests;

public sealed class HostLeaseTests
{
    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);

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

    /// <summary>A login node lists the jobs again and again, while a batch job starts its next command.</summary>
    [Fact]
    public async Task A_host_that_keeps_asking_is_not_taken_for_the_holder_and_leaves_no_file()
    {
        using var folder = new TemporaryFolder();
        HostLease holder = new(folder.Path, "node", Beat), next = new(folder.Path, "node", Beat);
        holder.Require();
        AskInVain();
        Assert.Equal([folder.Combine("hosts/node")], Directory.GetFiles(folder.Combine("hosts")));

        // The next command comes while the login node waits for its answer.
        await File.WriteAllTextAsync(folder.Combine("hosts/login"), "", Token);
        Task<bool> starting = Task.Factory.StartNew(next.Require, Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        while (!starting.IsCompleted)
        {
            AskInVain();
        }

        Assert.True(await starting);
        holder.Abandon();
        next.Abandon();

        void AskInVain() => Assert.Throws<JobException>(() => new HostLease(folder.Path, "login", Beat).Require());
    }
}
