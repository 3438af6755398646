using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Logging;

namespace Downrun.Silo.Tests.Support;

/// <summary>A web server on loopback whose routes a test writes.</summary>
internal static class MockServer
{
    public static WebApplication Create()
    {
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        WebApplication server = builder.Build();
        server.Urls.Add($"http://127.0.0.1:{Ports.Next()}");
        return server;
    }
}
