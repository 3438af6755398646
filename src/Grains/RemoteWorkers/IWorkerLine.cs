namespace Downrun.Grains.RemoteWorkers;

/// <summary>The connection to one worker. No call waits or fails: a line that breaks ends its link.</summary>
internal interface IWorkerLine
{
    /// <param name="order">Its number is the link's own.</param>
    void Send(WorkOrder order, EncodedItem item);

    void Recall(long[] numbers);

    /// <summary>Tells the worker why it is not wanted, and hangs up.</summary>
    void Dismiss(string reason);
}

/// <summary>A worker's token, and what it says of itself.</summary>
internal sealed record WorkerIdentity(string Name, string Token, bool IsTrusted, int Threads, long MemoryLimit);
