using System.Buffers;
using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.SignalR;
using Microsoft.AspNetCore.SignalR.Protocol;

namespace Downrun.Silo.Workers;

/// <summary>
/// SignalR's MessagePack, with each message in one buffer. Otherwise every 4 KB are a frame, a record of TLS and a call of the system.
/// </summary>
internal sealed class WholeFrames : IHubProtocol
{
    private readonly MessagePackHubProtocol _plain = new();

    public string Name => _plain.Name;

    public int Version => _plain.Version;

    public TransferFormat TransferFormat => _plain.TransferFormat;

    public bool IsVersionSupported(int version) => _plain.IsVersionSupported(version);

    public bool TryParseMessage(ref ReadOnlySequence<byte> input, IInvocationBinder binder, [NotNullWhen(true)] out HubMessage? message) =>
        _plain.TryParseMessage(ref input, binder, out message);

    public ReadOnlyMemory<byte> GetMessageBytes(HubMessage message) => _plain.GetMessageBytes(message);

    public void WriteMessage(HubMessage message, IBufferWriter<byte> output)
    {
        ReadOnlySpan<byte> bytes = GetMessageBytes(message).Span;
        bytes.CopyTo(output.GetSpan(bytes.Length));
        output.Advance(bytes.Length);
    }
}
