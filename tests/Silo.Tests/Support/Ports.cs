using System.Net;
using System.Net.Sockets;

namespace Downrun.Silo.Tests.Support;

internal static class Ports
{
    /// <summary>Below the ports that the system gives to outgoing connections, and apart from those of other test runs.</summary>
    private static int _last = 12_000 + (Environment.ProcessId % 85 * 200);

    /// <summary>The first of a run of ports that this process has not handed out before.</summary>
    public static int NextOf(int count) => Interlocked.Add(ref _last, count) - count + 1;

    /// <summary>A loopback port that is free, and that this process has not handed out before.</summary>
    public static int Next()
    {
        while (true)
        {
            int port = Interlocked.Increment(ref _last);
            try
            {
                using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
                probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
                return port;
            }
            catch (SocketException)
            {
                // Taken; try the next.
            }
        }
    }
}
