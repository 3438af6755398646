using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class OneReleaseTests
{
    [Theory]
    [InlineData("""{"name": "alice", "role": "submitter"}""", "an earlier release")]
    [InlineData("""{"name": "alice", "role": "submitter", "release": "9.9.9"}""", "release 9.9.9")]
    public async Task The_console_refuses_a_server_of_another_release(string answer, string named)
    {
        await using WebApplication server = MockServer.Create();
        string agent = null;
        IResult token = Results.Text(answer, "application/json");
        server.MapGet("/api/token", (HttpRequest request) =>
        {
            agent = request.Headers.UserAgent;
            return token;
        });
        await server.StartAsync(Token);

        using var console = new DownrunConsole();
        console.Variables["DOWNRUN_TOKEN"] = "any";
        ToolResult refused = console.Run("list", "--server", server.Urls.Single());
        Assert.True(refused.ExitCode == 3
            && refused.Error.Contains($"{named}, and this is {Release.Name}", StringComparison.Ordinal), $"{refused}");
        Assert.Equal($"downrun/{Release.Name}", agent);
    }

    /// <summary>The test keeps a row in the table of members alive, as a silo of release 1.1.0 does.</summary>
    [Fact]
    public async Task A_silo_neither_joins_nor_migrates_while_one_of_another_release_lives()
    {
        using var server = new PostgresServer();
        server.Execute(await File.ReadAllTextAsync(Repository.Fixture("version-2.sql"), Token));
        using var silo = new SiloProcess("--cluster", server.Url);
        while (!silo.Process.HasExited)
        {
            server.Execute("UPDATE downrun_silos SET alive = now()");
            await Task.Delay(200, Token);
        }

        ToolResult refused = await silo.Process.WaitForExitAsync();
        Assert.True(refused.ExitCode == 3 && refused.Error.Contains("an earlier release", StringComparison.Ordinal), $"{refused}");
        Assert.Equal(1, server.Execute("SELECT version FROM downrun_schema"));
    }
}
