using System.Net;
using Downrun.Grains;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Startup;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Downrun.Silo.Telemetry;

/// <summary>Logs, metrics and traces of <c>downrun-silo</c>. A console's embedded silo loads none of this.</summary>
internal static class SiloTelemetry
{
    /// <summary>The standard switch that turns the whole SDK off, and with it <c>/metrics</c>.</summary>
    public static bool IsDisabled =>
        string.Equals(Environment.GetEnvironmentVariable("OTEL_SDK_DISABLED"), "true", StringComparison.OrdinalIgnoreCase);

    public static void AddSiloTelemetry(this IServiceCollection services, SiloSettings settings)
    {
        services.AddLogging(logging => AddConsole(Filter(logging), settings.LogsJson));
        if (IsDisabled)
        {
            return;
        }

        // The variables are read last, so that they override these names.
        OpenTelemetryBuilder telemetry = services.AddOpenTelemetry().ConfigureResource(resource => resource
            .AddService(
                "downrun-silo",
                serviceVersion: Release.Name,
                serviceInstanceId: new IPEndPoint(settings.Address, settings.SiloPort).ToString())
            .AddEnvironmentVariableDetector());
        telemetry.WithMetrics(metrics => metrics
            .AddMeter(GrainTelemetry.Name, "Microsoft.Orleans", "System.Runtime")
            .AddPrometheusExporter());
        AddOtlp(telemetry);
    }

    /// <summary>The SDK reads where and how to export from its variables, but not whether: it would export when no one asked.</summary>
    private static void AddOtlp(OpenTelemetryBuilder telemetry)
    {
        if (IsExported("TRACES"))
        {
            telemetry.WithTracing(tracing => tracing.AddSource(GrainTelemetry.Name).AddOtlpExporter("traces", ReadOwn("TRACES")));
        }

        if (IsExported("METRICS"))
        {
            telemetry.WithMetrics(meters => meters.AddOtlpExporter("metrics", ReadOwn("METRICS")));
        }

        if (IsExported("LOGS"))
        {
            telemetry.WithLogging(
                logging => logging.AddOtlpExporter("logs", ReadOwn("LOGS")), options => options.IncludeFormattedMessage = true);
        }
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable($"OTEL_{name}")?.Trim() is { Length: > 0 } text ? text : null;

    private static bool IsExported(string signal) => Variable($"{signal}_EXPORTER")?.ToLowerInvariant() switch
    {
        string names when names.Contains("otlp", StringComparison.Ordinal) => true,
        "none" or "prometheus" => false,
        _ => (Variable($"EXPORTER_OTLP_{signal}_ENDPOINT") ?? Variable("EXPORTER_OTLP_ENDPOINT")) is not null,
    };

    /// <summary>The SDK reads one signal's own variables only when it exports all three.</summary>
    private static Action<OtlpExporterOptions> ReadOwn(string signal) => options =>
    {
        string own = $"EXPORTER_OTLP_{signal}_";
        options.Protocol = Variable(own + "PROTOCOL") is not string protocol ? options.Protocol
            : protocol == "http/protobuf" ? OtlpExportProtocol.HttpProtobuf
            : OtlpExportProtocol.Grpc;
        options.Headers = Variable(own + "HEADERS") ?? options.Headers;
        options.TimeoutMilliseconds =
            int.TryParse(Variable(own + "TIMEOUT"), out int timeout) && timeout > 0 ? timeout : options.TimeoutMilliseconds;

        // Setting it, even to what it is, stops the exporter from appending the signal's path.
        if (Uri.TryCreate(Variable(own + "ENDPOINT"), UriKind.Absolute, out Uri? endpoint))
        {
            options.Endpoint = endpoint;
        }
    };

    private static ILoggingBuilder Filter(ILoggingBuilder logging) => logging
        .SetMinimumLevel(LogLevel.Warning)
        .AddFilter("Downrun", LogLevel.Information)
        .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None)

        // It would recommend the server's garbage collector, whose threads would compete with those that compute.
        .AddFilter("Orleans.Runtime.Silo", LogLevel.Error)

        // Its first check takes the machine's uptime for a stall, and warns of a deadlock at every start.
        .AddFilter("Orleans.Runtime.Watchdog", LogLevel.Error)

        // Orleans retries a placement while a silo joins or leaves, which needs no warning.
        .AddFilter("Polly", LogLevel.Error)

        // The grains report a failure of storage once, in plain words; the provider would log each retry with its stack.
        .AddFilter("Orleans.Storage", LogLevel.None);

    private static void AddConsole(ILoggingBuilder logging, bool asJson)
    {
        logging.AddConsole(options => options.LogToStandardErrorThreshold = LogLevel.Trace);
        if (asJson)
        {
            logging.AddJsonConsole(options => (options.UseUtcTimestamp, options.TimestampFormat) = (true, "yyyy-MM-ddTHH:mm:ss.fffZ"));
        }
        else
        {
            logging.AddConsole(options => options.FormatterName = TextLogFormatter.FormatName);
            logging.AddConsoleFormatter<TextLogFormatter, ConsoleFormatterOptions>();
        }
    }
}
