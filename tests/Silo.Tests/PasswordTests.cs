using System.Net;
using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class PasswordTests
{
    [Fact]
    public async Task The_password_reaches_no_log_error_page_or_export_when_the_database_fails()
    {
        await using var collector = new OtlpCollector();
        await collector.StartAsync();
        using var database = new PostgresServer();
        using var console = new DownrunConsole();
        var variables = new Dictionary<string, string> { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.GrpcUrl };
        using var silo = new SiloProcess(variables, "--cluster", database.Url, "--log-format", "json");
        await silo.UntilReadyAsync();
        var seen = new List<string>();
        Assert.Equal(0, Run("prove", SamplePrimes.Endless, "--detach", "--cluster", database.ConnectionString));

        // A failed login, with a password that has the same telling beginning.
        string wrong = database.Url.Replace("word@", "wrong@", StringComparison.Ordinal);
        Assert.Equal(3, Run("list", "--cluster", wrong));
        Assert.Equal(2, Run("list", database.Url));
        using (var refused = new SiloProcess("--cluster", wrong))
        {
            ToolResult result = await refused.Process.WaitForExitAsync();
            Assert.Contains("password authentication failed", result.Error, StringComparison.Ordinal);
            seen.Add(result.ToString());
        }

        seen.Add((await silo.RequestAsync("/")).Body);
        database.Stop();
        await silo.Process.WaitForErrorLineAsync("waits for storage");
        string page = (await silo.RequestAsync("/")).Body;
        Assert.All(["Cannot use the database", silo.Address], text => Assert.Contains(text, page, StringComparison.Ordinal));
        Assert.Equal(HttpStatusCode.OK, (await silo.RequestAsync("/healthz")).Status);
        Assert.Equal(3, Run(["list", .. silo.AtGateway]));
        Assert.Equal(3, Run("list", "--cluster", database.Url));
        seen.AddRange(page, (await silo.RequestAsync("/metrics")).Body, (await silo.RequestAsync("/certificates/0/json")).Body);

        database.Start();
        seen.Add(await silo.StopAsync());
        string exportedLogs = collector.TextAt("/opentelemetry.proto.collector.logs.v1.LogsService/Export");
        Assert.Contains("waits for storage", exportedLogs, StringComparison.Ordinal);
        seen.AddRange(collector.Posts.Select(post => post.Path).Distinct().Select(collector.TextAt));

        // Escaping leaves the letters and digits before the colon as they are.
        Assert.All(seen, text => Assert.DoesNotContain(PostgresServer.Password.Split(':')[0], text, StringComparison.Ordinal));

        int Run(params string[] arguments)
        {
            console.Variables["DOWNRUN_DEBUG"] = "1";
            ToolResult result = console.Run(arguments);
            seen.Add(result.ToString());
            return result.ExitCode;
        }
    }
}
