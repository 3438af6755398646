using System.Globalization;
using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class TelemetryTests
{
    [Fact]
    public async Task A_step_is_traced_across_silos_and_counted_and_logged()
    {
        await using var collector = new OtlpCollector();
        await collector.StartAsync();
        using var database = new PostgresServer();
        var variables = new Dictionary<string, string>
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.HttpUrl,
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_SERVICE_NAME"] = "our-prover",
        };
        using var first = new SiloProcess(variables, "--cluster", database.Url, "--log-format", "json");
        using var second = new SiloProcess(variables, "--cluster", database.Url, "--log-format", "json");
        await Task.WhenAll(first.UntilReadyAsync(), second.UntilReadyAsync());
        await using JobClient jobs = await new ClusterConnection { Database = database.Url }.ConnectAsync(Token);
        JobStatus job =
            await jobs.SubmitAsync(JobSubmission.Of(new ProofJob(new ProofRequest(SamplePrimes.EndlessValue)) { Label = "long" }), Token);
        job = await jobs.UntilAsync(job, status => status.Steps >= 2);
        SiloProcess home = job.Silo == first.Address ? first : second;

        await UntilAsync(async () => Regex.IsMatch((await home.RequestAsync("/metrics")).Body, @"(?m)^downrun_steps_total\S* [1-9]"));
        string metrics = (await home.RequestAsync("/metrics")).Body;
        Assert.Matches($$"""downrun_digits_left{.*job_id="{{job.Id}}".*}""", metrics);
        Assert.InRange(Value(metrics, "downrun_digits_left"), 1, SamplePrimes.DigitsOf(SamplePrimes.Endless) - 1);
        Assert.InRange(Value(metrics, "downrun_threads_busy"), 0, Value(metrics, "downrun_threads"));
        Assert.InRange(Value(metrics, "downrun_work_items_total"), 1, int.MaxValue);
        Assert.Equal((2, 1), (Value(metrics, "downrun_members"), Value(metrics, "downrun_database_up")));
        Assert.Matches($$"""(?m)^downrun_job_fraction{.*job_id="{{job.Id}}".*} 0\.\d*[1-9]""", metrics);
        Assert.InRange(Value(metrics, "downrun_job_seconds_left"), 1, int.MaxValue);
        await UntilAsync(async () => (await jobs.GetSilosAsync(Token)).All(silo => silo.FinishedItems > 1));
        await jobs.PauseAsync(job);

        string[] logs = await Task.WhenAll(first.StopAsync(), second.StopAsync());
        JsonElement[] lines = [.. logs.SelectMany(log => log.Split('\n')).Select(line => JsonElement.Parse(line))];
        bool NamesTheJob(JsonElement line) => line.TryGetProperty("State", out JsonElement state)
            && state.TryGetProperty("Job", out JsonElement id)
            && id.GetString() == job.Id;
        Assert.Contains(lines, line => NamesTheJob(line));
        Assert.Contains(job.Id, collector.TextAt("/v1/logs"), StringComparison.Ordinal);
        Assert.Contains("downrun.steps", collector.TextAt("/v1/metrics"), StringComparison.Ordinal);

        ExportedSpan[] spans = [.. collector.Spans()];
        ExportedSpan[] steps = [.. spans.Where(span => span.Name == "step")];
        Assert.True(steps.Length >= 2 && steps.DistinctBy(step => step.Trace).Count() == steps.Length);
        static bool IsChildElsewhere(ExportedSpan work, ExportedSpan step) =>
            (step.Trace, step.Id) == (work.Trace, work.Parent) && step.Resource != work.Resource;
        Assert.Contains(spans, work => steps.Any(step => IsChildElsewhere(work, step)));
        Assert.All(spans, span => Assert.Contains("our-prover", span.Resource, StringComparison.Ordinal));
    }

    [Fact]
    public async Task Each_signal_follows_its_own_variables()
    {
        await using var collector = new OtlpCollector();
        await collector.StartAsync();
        using var silo = new SiloProcess(new Dictionary<string, string>
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.GrpcUrl,
            ["OTEL_EXPORTER_OTLP_HEADERS"] = "Authorization=common",
            ["OTEL_EXPORTER_OTLP_LOGS_ENDPOINT"] = collector.HttpUrl + "/my-logs",
            ["OTEL_EXPORTER_OTLP_LOGS_PROTOCOL"] = "http/protobuf",
            ["OTEL_EXPORTER_OTLP_LOGS_HEADERS"] = "Authorization=Bearer%20own",
            ["OTEL_TRACES_EXPORTER"] = "none",
        });
        using var console = new DownrunConsole();
        await silo.UntilReadyAsync();
        Assert.Equal(0, console.Run(["prove", "10^99+289", .. silo.AtGateway]).ExitCode);
        await silo.StopAsync();
        Assert.Equal(
            [("/my-logs", "Bearer own"), ("/opentelemetry.proto.collector.metrics.v1.MetricsService/Export", "common")],
            collector.Posts.Select(post => (post.Path, post.Authorization)).Distinct().Order());
    }

    [Fact]
    public async Task With_the_SDK_disabled_the_probes_still_answer()
    {
        using var silo = new SiloProcess(new Dictionary<string, string> { ["OTEL_SDK_DISABLED"] = "true" });
        await silo.UntilReadyAsync();
        Assert.Equal(HttpStatusCode.OK, (await silo.RequestAsync("/readyz")).Status);
        Assert.Equal(HttpStatusCode.NotFound, (await silo.RequestAsync("/metrics")).Status);
    }

    [Fact]
    public async Task A_value_that_is_not_understood_neither_stops_the_silo_nor_is_shown()
    {
        await using var collector = new OtlpCollector();
        await collector.StartAsync();
        var mistyped = new Dictionary<string, string>
        {
            ["OTEL_TRACES_EXPORTER"] = "zipkin",
            ["OTEL_LOGS_EXPORTER"] = "hunter2,OTLP",
            ["OTEL_EXPORTER_OTLP_LOGS_ENDPOINT"] = "hunter2",
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/json",
            ["OTEL_METRIC_EXPORT_INTERVAL"] = "-5",
            ["OTEL_SDK_DISABLED"] = "yes",
        };
        using var silo = new SiloProcess(new Dictionary<string, string>(mistyped) { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.GrpcUrl });
        await silo.UntilReadyAsync();
        string log = await silo.StopAsync();
        Assert.DoesNotContain("hunter2", log, StringComparison.Ordinal);
        Assert.Contains(
            "Ready on", collector.TextAt("/opentelemetry.proto.collector.logs.v1.LogsService/Export"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("DOWNRUN_LOG_FORMAT", "xml")]
    [InlineData("DOWNRUN_STATUS_TOKEN", "hunter2")]
    [InlineData("DOWNRUN_HTTP_ADDRESS", "localhost")]
    public async Task A_bad_variable_is_named_and_not_repeated(string name, string value)
    {
        using var silo = new SiloProcess(new Dictionary<string, string> { [name] = value });
        ToolResult result = await silo.Process.WaitForExitAsync();
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(name, result.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", result.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_silo_that_cannot_leave_yet_is_alive_but_not_ready()
    {
        using var database = new PostgresServer();
        using var silo = new SiloProcess("--cluster", database.Url);
        await silo.UntilReadyAsync();
        Assert.Equal((HttpStatusCode.OK, "ready\n"), await silo.RequestAsync("/readyz"));

        // Leaving is a write to the membership tables, which this transaction holds up.
        using (var connection = new Npgsql.NpgsqlConnection(database.ConnectionString + ";Pooling=false"))
        {
            connection.Open();
            const string LockEveryTable = "BEGIN; DO $$ DECLARE t text; BEGIN "
                + "FOR t IN SELECT tablename FROM pg_tables WHERE schemaname = 'public' LOOP EXECUTE format('LOCK %I', t); END LOOP; "
                + "END $$";
            using var hold = new Npgsql.NpgsqlCommand(LockEveryTable, connection);
            hold.ExecuteNonQuery();
            silo.Process.Signal("TERM");
            await silo.Process.WaitForErrorLineAsync("Draining");
            Assert.Equal((HttpStatusCode.ServiceUnavailable, "draining\n"), await silo.RequestAsync("/readyz"));
            Assert.Equal(HttpStatusCode.OK, (await silo.RequestAsync("/healthz")).Status);
        }

        Assert.Equal(0, (await silo.Process.WaitForExitAsync()).ExitCode);
    }

    private static int Value(string metrics, string name) =>
        int.Parse(Regex.Match(metrics, $@"(?m)^{name}(?:{{.*}})? (\d+)").Groups[1].Value, CultureInfo.InvariantCulture);
}
