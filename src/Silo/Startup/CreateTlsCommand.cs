using System.CommandLine;
using Downrun.Grains;
using Downrun.Hosting.Security;

namespace Downrun.Silo.Startup;

internal static class CreateTlsCommand
{
    private const int MostDays = 36_500;

    private static readonly Argument<string> Folder = new("DIR") { Description = "A new or empty folder." };

    private static readonly Option<int> Days = new("--days")
    {
        HelpName = "N",
        Description = "How long the certificates are valid.",
        DefaultValueFactory = _ => PrivateAuthority.DefaultDays,
    };

    private static readonly Option<string[]> Hosts = new("--host")
    {
        HelpName = "NAME",
        Description = "A name or address by which browsers reach the HTTP port, besides localhost. It may be repeated.",
    };

    public static Command Create()
    {
        var command = new Command("create-tls", "Create a private certificate authority, and the certificates of silos and consoles.")
        {
            Folder, Days, Hosts,
        };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(Folder), parsed.GetValue(Days), parsed.GetValue(Hosts) ?? []));
        return command;
    }

    private static void Run(string folder, int days, string[] hosts)
    {
        if (days is < 1 or > MostDays || folder is "" or ['-', ..])
        {
            throw new JobException(JobProblem.Refused, $"create-tls takes the name of a folder, and --days from 1 to {MostDays}.");
        }

        if (hosts.Any(host => Uri.CheckHostName(host) == UriHostNameType.Unknown))
        {
            throw new JobException(JobProblem.Refused, "--host takes a DNS name or an IP address, without a port.");
        }

        DateTimeOffset expiry = DateTimeOffset.UtcNow.AddDays(days);
        PrivateAuthority.Create(folder, expiry, hosts);
        Console.WriteLine($"""
            Created an authority in {folder}, valid until {expiry:yyyy-MM-dd}.
            For silos:    --tls {Path.Combine(folder, PrivateAuthority.SiloFolder)}
            For consoles: --tls {Path.Combine(folder, PrivateAuthority.ClientFolder)}
            """);
    }
}
