using Downrun.Grains;
using Downrun.Grains.Workers;
using Downrun.NumberTheory.Work;

namespace Downrun.Hosting.Workers;

/// <summary>What a worker and its silo agree on. SignalR carries the calls over one WebSocket, with plain values as arguments.</summary>
internal static class WorkProtocol
{
    /// <summary>Tells a worker its role and the silo's release. It must stay in every release.</summary>
    public const string GreetingPath = "api/work";

    public const string Join = nameof(Join);
    public const string Finish = nameof(Finish);
    public const string ReadOperand = nameof(ReadOperand);

    public const string Run = nameof(Run);
    public const string Recall = nameof(Recall);
    public const string Dismiss = nameof(Dismiss);

    public const int MostThreads = 4096;
    public const int LongestName = 100;

    /// <summary>Pieces of operands that a worker may read at once. SignalR does not limit streams.</summary>
    public const int MostReadings = 8;

    /// <summary>Far above any result that needs no trust.</summary>
    private const int MostUntrustedBytes = 4 << 20;

    public static TimeSpan KeepAlive { get; } = TimeSpan.FromSeconds(5);

    /// <summary>After this a silent line counts as cut. Urgent items have been copied long before.</summary>
    public static TimeSpan Silence { get; } = TimeSpan.FromSeconds(20);

    public static string HubPath(bool isTrusted) => $"{GreetingPath}/{(isTrusted ? "all" : "checked")}";

    /// <summary>An item with a larger result is run on its silo.</summary>
    public static int MostResultBytes(bool isTrusted) => isTrusted ? Courier.MostMessageBytes : MostUntrustedBytes;

    public static bool IsName(string? name) =>
        name is { Length: > 0 and <= LongestName } && name.All(letter => char.IsAsciiLetterOrDigit(letter) || "._@:-".Contains(letter));

    public static byte[] Encode(WorkOrder order, EncodedItem item) => WireWriter.Encode(writer =>
    {
        writer.WriteLong(order.Number);
        writer.WriteString(order.Share.JobId);
        writer.WriteInt((int)order.Share.Priority);
        writer.WriteInt((int)order.Priority);
        writer.WriteString(item.Kind);
        writer.WriteBytes(item.Payload);
        writer.WriteList(item.Operands, label =>
        {
            writer.WriteBytes(label.Id.ToByteArray());
            writer.WriteInt(label.Length);
            writer.WriteBytes(label.Content);
        });
    });

    /// <summary>The order has no sender, since a worker knows only its own silo.</summary>
    public static (WorkOrder Order, EncodedItem Item) Decode(byte[] bytes)
    {
        var reader = new WireReader(bytes);
        long number = reader.ReadLong();
        var share = new JobShare(reader.ReadString(), (JobPriority)reader.ReadInt());
        var order = new WorkOrder("", number, share, (WorkPriority)reader.ReadInt(), Attempt: 1, TraceParent: null);
        return (order, new EncodedItem(reader.ReadString(), reader.ReadBytes().ToArray(), reader.ReadList(ReadLabel)));

        OperandLabel ReadLabel()
        {
            (Guid id, int length, byte[] content) = (new Guid(reader.ReadBytes()), reader.ReadInt(), reader.ReadBytes().ToArray());
            return new OperandLabel(id, length, content.Length == length ? content : null);
        }
    }
}
