using System.IO.Pipelines;
using System.Net;
using System.Net.WebSockets;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http.Features;

namespace Downrun.Hosting.Workers;

/// <summary>
/// Puts SignalR straight on a WebSocket. With one request in all, a load balancer may choose any silo. SignalR's own transport hands
/// every 4 KB from one thread to another, and operands have megabytes.
/// </summary>
internal sealed class WebSocketLine(HttpClient http) : IConnectionFactory
{
    private const int BufferBytes = 64 << 10;

    /// <param name="endpoint">A <see cref="UriEndPoint"/> with the hub's HTTP address.</param>
    public async ValueTask<ConnectionContext> ConnectAsync(EndPoint endpoint, CancellationToken cancellationToken = default)
    {
        Uri hub = ((UriEndPoint)endpoint).Uri;
        var address = new UriBuilder(hub) { Scheme = hub.Scheme == Uri.UriSchemeHttps ? Uri.UriSchemeWss : Uri.UriSchemeWs };
        var socket = new ClientWebSocket();
        await socket.ConnectAsync(address.Uri, http, cancellationToken);
        return new Connection(socket, new Pipes(WebSocketStream.Create(socket, WebSocketMessageType.Binary)));
    }

    private sealed class Connection(WebSocket socket, IDuplexPipe pipes) : ConnectionContext
    {
        public override string ConnectionId { get; set; } = "";

        public override IFeatureCollection Features { get; } = new FeatureCollection();

        public override IDictionary<object, object?> Items { get; set; } = new Dictionary<object, object?>();

        public override IDuplexPipe Transport { get; set; } = pipes;

        public override ValueTask DisposeAsync()
        {
            socket.Dispose();
            return base.DisposeAsync();
        }
    }

    private sealed class Pipes(Stream stream) : IDuplexPipe
    {
        public PipeReader Input { get; } = PipeReader.Create(stream, new(bufferSize: BufferBytes, leaveOpen: true));

        public PipeWriter Output { get; } = PipeWriter.Create(stream, new(minimumBufferSize: BufferBytes, leaveOpen: true));
    }
}
