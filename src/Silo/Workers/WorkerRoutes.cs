using Downrun.Grains;
using Downrun.Grains.RemoteWorkers;
using Downrun.Hosting.Access;
using Downrun.Hosting.Tokens;
using Downrun.Hosting.Workers;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Web;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Connections;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Protocol;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Workers;

/// <summary>The routes that workers dial, and the one that lists them.</summary>
internal static class WorkerRoutes
{
    /// <summary>For the other arguments of a result.</summary>
    private const int EnvelopeBytes = 64 << 10;

    public static void AddTo(IServiceCollection services) => services
        .AddSingleton<IHubProtocol, WholeFrames>()
        .AddSignalR(hubs => (hubs.KeepAliveInterval, hubs.ClientTimeoutInterval) = (WorkProtocol.KeepAlive, WorkProtocol.Silence))
        .AddHubOptions<WorkerHub>(options => LimitResults(options, isTrusted: false))
        .AddHubOptions<TrustedWorkerHub>(options => LimitResults(options, isTrusted: true));

    public static void Map(IEndpointRouteBuilder routes, RouteGroupBuilder documented)
    {
        documented.MapGet(
            $"{ApiRoutes.Prefix}/workers", async ([FromServices] WorkerLinks links) => new WorkerList(await links.ListAllAsync()))
            .RequireRole(Role.Viewer)
            .WithTags("Jobs")
            .WithName("getWorkers")
            .WithSummary("The workers of all silos, and what each has done since it joined");
        routes.MapGet(WorkProtocol.GreetingPath, Greet).RequireRole(Role.Worker).ExcludeFromDescription();
        routes.MapHub<WorkerHub>(WorkProtocol.HubPath(isTrusted: false), OnlyWebSockets).RequireRole(Role.Worker);
        routes.MapHub<TrustedWorkerHub>(WorkProtocol.HubPath(isTrusted: true), OnlyWebSockets).RequireRole(Role.TrustedWorker);
    }

    private static TokenView Greet(HttpContext context) => new(Caller.Of(context).Name, Caller.Of(context).Role, Release.Name);

    private static void OnlyWebSockets(HttpConnectionDispatcherOptions options) => options.Transports = HttpTransportType.WebSockets;

    private static void LimitResults(HubOptions options, bool isTrusted) =>
        options.MaximumReceiveMessageSize = WorkProtocol.MostResultBytes(isTrusted) + EnvelopeBytes;
}

internal sealed record WorkerList(WorkerLoad[] Workers);
