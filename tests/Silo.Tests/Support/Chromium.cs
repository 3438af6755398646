using PuppeteerSharp;

namespace Downrun.Silo.Tests.Support;

/// <summary>The system's Chromium, kept to loopback.</summary>
internal static class Chromium
{
    private static string[] Arguments =>
    [
        .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update",
        "--disable-sync", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ];

    /// <summary>A browser to click in. The driver joins the arguments into one line, so each is quoted.</summary>
    public static Task<IBrowser> StartAsync() => Puppeteer.LaunchAsync(new LaunchOptions
    {
        ExecutablePath = Tool.Require("chromium"),
        Args = [.. Arguments.Select(argument => $"\"{argument}\"")],
        Timeout = (int)Grains.Tests.Support.Waiting.Limit.TotalMilliseconds,
    });
}
