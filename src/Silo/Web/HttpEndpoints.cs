using System.Net;
using Downrun.Hosting.Access;
using Downrun.Hosting.Storage;
using Downrun.Hosting.Tokens;
using Downrun.Silo.Startup;
using Downrun.Silo.Telemetry;
using Downrun.Silo.Tokens;
using Downrun.Silo.Web.Api;
using Downrun.Silo.Web.Pages;
using Downrun.Silo.Workers;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Web;

/// <summary>Puts together what a silo serves on its HTTP port.</summary>
internal static class HttpEndpoints
{
    public static IReadOnlyList<string> ReadingMethods { get; } = [HttpMethods.Get, HttpMethods.Head];

    public static void Configure(IWebHostBuilder web, SiloSettings settings, JobDatabase database) => web
        .UseKestrelCore()
        .ConfigureKestrel(kestrel => Listen(kestrel, settings))
        .ConfigureServices(services => AddServices(services, settings, database))
        .Configure((_, app) => app
            .UsePathBase(settings.HttpPrefix)
            .UseStatusCodePages(empty => Results.Problem(statusCode: empty.HttpContext.Response.StatusCode).ExecuteAsync(empty.HttpContext))
            .Use(Problems.CatchAsync)
            .UseRouting()
            .Use(GuardAsync)
            .UseAuthentication()
            .UseRateLimiter()
            .UseAuthorization()
            .UseEndpoints(Map));

    private static void Listen(KestrelServerOptions kestrel, SiloSettings settings)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = ApiJson.MostBodyBytes;
        foreach (IPAddress address in settings.HttpAddresses)
        {
            kestrel.Listen(address, settings.HttpPort, port => Secure(port, settings));
        }
    }

    private static void Secure(ListenOptions port, SiloSettings settings)
    {
        settings.HttpTls?.ApplyTo(port);
        if (settings is { HttpTls: null, Invite: not null })
        {
            Inviter inviter = port.ApplicationServices.GetRequiredService<Inviter>();
            port.UseHttps(new HttpsConnectionAdapterOptions { ServerCertificateSelector = (_, _) => inviter.Certificate });
        }
    }

    private static void AddServices(IServiceCollection services, SiloSettings settings, JobDatabase database)
    {
        services.AddRouting()
            .Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true)
            .ConfigureHttpJsonOptions(json => ApiJson.Configure(json.SerializerOptions))
            .AddSingleton<FixedTokens>()
            .AddSingleton(new TokenDirectory(new TokenStore(database)))
            .AddSingleton<RedoneParts>()
            .AddSingleton<CarryingFormats>();
        TokenAuthentication.AddTo(services);
        RequestLimits.AddTo(services, settings.RequestRate);
        ApiDocument.AddTo(services);
        PageRoutes.AddTo(services);
        WorkerRoutes.AddTo(services);
    }

    private static void Map(IEndpointRouteBuilder routes)
    {
        Readiness readiness = routes.ServiceProvider.GetRequiredService<Readiness>();
        RouteGroupBuilder probes = routes.MapGroup("").DisableRateLimiting().ExcludeFromDescription();
        probes.MapMethods("/healthz", ReadingMethods, context => Results.Text("alive\n").ExecuteAsync(context));
        probes.MapMethods("/readyz", ReadingMethods, context => (readiness.Obstacle is { } obstacle
            ? Results.Text(obstacle + "\n", statusCode: StatusCodes.Status503ServiceUnavailable)
            : Results.Text("ready\n")).ExecuteAsync(context));
        if (!SiloTelemetry.IsDisabled)
        {
            probes.MapPrometheusScrapingEndpoint("/metrics");
        }

        RouteGroupBuilder documented = routes.MapGroup("")
            .ProducesProblem(StatusCodes.Status400BadRequest)
            .ProducesProblem(StatusCodes.Status401Unauthorized)
            .ProducesProblem(StatusCodes.Status403Forbidden)
            .ProducesProblem(StatusCodes.Status429TooManyRequests)
            .ProducesProblem(StatusCodes.Status503ServiceUnavailable);
        ApiRoutes.Map(documented);
        UploadRoute.Map(documented);
        WorkerRoutes.Map(routes, documented);
        CertificateDownload.Map(documented);
        PageRoutes.Map(routes.MapGroup("").ExcludeFromDescription());
        routes.MapOpenApi();
    }

    /// <summary>
    /// For every route that needs a role: nothing of it is cached or run by a browser, and it waits for the silo to be ready.
    /// </summary>
    private static Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        if (TokenAuthentication.RoleOf(context.GetEndpoint()?.Metadata) is null)
        {
            return next(context);
        }

        PageAssets.Protect(context.Response);
        return context.RequestServices.GetRequiredService<Readiness>().IsServing
            ? next(context)
            : Problems.TryLater(context, StatusCodes.Status503ServiceUnavailable, "The silo is starting or draining; /readyz says which.");
    }
}
