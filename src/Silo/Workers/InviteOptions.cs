using System.CommandLine;
using System.Net;
using Downrun.Hosting.Tokens;
using Downrun.Hosting.Workers;
using Downrun.Silo.Startup;

namespace Downrun.Silo.Workers;

/// <summary>Reads <see cref="InviteSettings"/> from the command line.</summary>
internal static class InviteOptions
{
    private static readonly SiloOption Invite =
        new("--invite", "FILE", "Serve the HTTP port under TLS, and write a file by which workers and consoles find it.");

    private static readonly SiloOption Trusted =
        new("--invite-trusted", null, "Let the invited workers do all work, also the checks on which verdicts rest.");

    private static readonly SiloOption Host =
        new("--invite-host", "HOST", "The name or address in that file; by default the HTTP port's address, or this host's name.");

    public static SiloOption[] All => [Invite, Trusted, Host];

    /// <summary>Null without <c>--invite</c>.</summary>
    public static InviteSettings? Read(ParseResult parsed, SiloSettings settings)
    {
        if (Invite.Text(parsed) is not { } file)
        {
            SiloOption? stray = Trusted.IsOn(parsed) ? Trusted : Host.Text(parsed) is null ? null : Host;
            return stray is null ? null : throw stray.Refuse("needs --invite FILE");
        }

        if (Path.Exists(file) && !(File.Exists(file) && new FileInfo(file).Length == 0))
        {
            // It refuses a file that holds something else, which must not be replaced.
            Invitation.Read(file);
        }

        string host = Host.Text(parsed) ?? DefaultHost(settings);
        return Uri.CheckHostName(host) != UriHostNameType.Unknown
            ? new InviteSettings(file, host, Trusted.IsOn(parsed) ? Role.TrustedWorker : Role.Worker)
            : throw Host.Refuse("takes a host's name or address, without a port");
    }

    private static string DefaultHost(SiloSettings settings)
    {
        IPAddress listening = settings.HttpAddresses.OrderBy(IPAddress.IsLoopback).First();
        return !listening.Equals(IPAddress.Any) && !listening.Equals(IPAddress.IPv6Any) ? $"{listening}"
            : IPAddress.IsLoopback(settings.Address) ? Dns.GetHostName()
            : $"{settings.Address}";
    }
}
