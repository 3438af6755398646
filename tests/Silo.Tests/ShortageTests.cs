using System.Text;
using Downrun.Silo.Tests.Support;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Downrun.Silo.Tests;

[Trait("Category", "Thorough")]
public sealed class ShortageTests
{
    [Fact]
    public async Task A_silo_says_that_GMP_is_missing()
    {
        using var silo = new SiloProcess(new Dictionary<string, string> { ["DOWNRUN_GMP"] = "/no/such/library" });
        await silo.UntilReadyAsync();
        Assert.Contains("GMP was not found", await silo.StopAsync(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_request_that_runs_out_of_memory_gets_503_and_the_cause()
    {
        using var body = new MemoryStream();
        using ServiceProvider services = new ServiceCollection().AddLogging().BuildServiceProvider();
        var context = new DefaultHttpContext { RequestServices = services, Response = { Body = body } };
        await Problems.CatchAsync(context, _ => body.WriteAsync(new byte[int.MaxValue]).AsTask());
        Assert.Equal(StatusCodes.Status503ServiceUnavailable, context.Response.StatusCode);
        Assert.Contains("Out of memory: this process may use", Encoding.UTF8.GetString(body.ToArray()), StringComparison.Ordinal);
    }
}
