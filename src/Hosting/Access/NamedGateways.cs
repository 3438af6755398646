using System.Net;
using System.Net.Sockets;
using Downrun.Grains;
using Orleans.Messaging;

namespace Downrun.Hosting.Access;

/// <summary>
/// The silos that <c>--gateway</c> names. The names are resolved at every refresh, since a rollout gives the silos new addresses.
/// </summary>
internal sealed class NamedGateways : IGatewayListProvider
{
    public static readonly TimeSpan RefreshPeriod = TimeSpan.FromSeconds(3);

    private readonly DnsEndPoint[] _names;
    private readonly Func<string, Task<IPAddress[]>> _resolve;
    private readonly IPEndPoint[][] _lastFound;

    /// <param name="gateways">HOST:PORT, separated by commas.</param>
    /// <param name="resolve">Finds the addresses of a name.</param>
    public NamedGateways(string gateways, Func<string, Task<IPAddress[]>> resolve)
    {
        _names = Array.ConvertAll(gateways.Split(',', StringSplitOptions.TrimEntries), Parse);
        _resolve = resolve;
        _lastFound = Array.ConvertAll(_names, _ => Array.Empty<IPEndPoint>());
    }

    public TimeSpan MaxStaleness => RefreshPeriod;

    public bool IsUpdatable => true;

    /// <summary>Why a name was last not found; null if that has not happened.</summary>
    public string? Failure { get; private set; }

    public Task InitializeGatewayListProvider() => Task.CompletedTask;

    /// <summary>A name that cannot be found just now keeps its last addresses.</summary>
    public async Task<IList<Uri>> GetGateways()
    {
        for (int i = 0; i < _names.Length; i++)
        {
            (string host, int port) = (_names[i].Host, _names[i].Port);
            try
            {
                _lastFound[i] = Array.ConvertAll(await _resolve(host), address => new IPEndPoint(address, port));
            }
            catch (Exception failure) when (failure is SocketException or ArgumentException)
            {
                Failure = $"The gateway {host}:{port} cannot be found: {failure.Message}.";
            }
        }

        return [.. _lastFound.SelectMany(found => found).Distinct().Select(endpoint => endpoint.ToGatewayUri())];
    }

    private static DnsEndPoint Parse(string gateway)
    {
        int colon = gateway.LastIndexOf(':');
        string host = gateway[..Math.Max(colon, 0)].Trim('[', ']');
        return host.Length > 0 && ushort.TryParse(gateway.AsSpan(colon + 1), out ushort port) && port > 0
            && !gateway.AsSpan().ContainsAny("@/=")
            ? new DnsEndPoint(host, port)
            : throw new JobException(
                JobProblem.Refused,
                "A gateway is written HOST:PORT, as in localhost:30000, and several are separated by commas. A URL goes with --server.");
    }
}
