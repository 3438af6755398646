using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class PoolerTests
{
    [Fact]
    public async Task Behind_PgBouncer_a_wrong_password_ends_with_its_words_and_the_right_one_proves()
    {
        using var server = new PostgresServer();
        using var pooler = new PgBouncer(server);
        await pooler.UntilReadyAsync();
        using var console = new DownrunConsole();
        (string right, string wrong) = (pooler.UrlWith(PostgresServer.Password), pooler.UrlWith("hunter2"));
        using SiloProcess admitted = new("--cluster", right), refused = new("--cluster", wrong);

        await admitted.UntilReadyAsync();
        Assert.Equal("prime", console.Run("prove", "10^40+121", "--json", "--cluster", right).Json().Text("verdict"));
        Assert.All([console.Run("list", "--cluster", wrong), await refused.Process.WaitForExitAsync()], run =>
        {
            Assert.Equal(3, run.ExitCode);
            Assert.Contains("SASL authentication failed", run.Error.TrimEnd().Split('\n')[^1], StringComparison.Ordinal);
            Assert.DoesNotContain("hunter2", run.Error, StringComparison.Ordinal);
        });
    }
}
