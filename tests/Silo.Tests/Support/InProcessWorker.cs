using System.Collections.Concurrent;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.Hosting.Workers;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Silo.Tests.Support;

/// <summary>Gives the bytes that a worker sends for an item.</summary>
/// <param name="compute">Gives the true ones.</param>
internal delegate Task<byte[]> Answer(WorkItem item, Func<Task<byte[]>> compute);

/// <summary>The product's worker, with answers that a test chooses.</summary>
internal sealed class InProcessWorker : IAsyncDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly WorkerBench _bench;

    public InProcessWorker(SiloProcess silo, string token, string name, Answer answer, string release = null)
    {
        Token = token;
        _bench = new WorkerBench(new GrainSettings { Threads = 3, ReadItem = Read });
        var server = new ServerConnection(silo.Url("")) { Token = token };
        Running = new WorkerSession(name, _bench, () => server, _ => { }) { Release = release ?? Release.Name }.RunAsync(_stop.Token);

        WorkItem Read(string kind, WireReader payload)
        {
            Kinds[kind] = true;
            return new Scripted(WorkCatalog.Read(kind, payload), answer);
        }
    }

    public static Answer Honest { get; } = (_, compute) => compute();

    public string Token { get; }

    public Task Running { get; }

    /// <summary>Of the items that it was sent.</summary>
    public ConcurrentDictionary<string, bool> Kinds { get; } = [];

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await Running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _bench.Dispose();
        _stop.Dispose();
    }

    private sealed class Scripted(WorkItem item, Answer answer) : WorkItem
    {
        public override WorkRole Role => item.Role;

        public override void Write(WireWriter writer) => item.Write(writer);

        public override Task<byte[]> RunEncodedAsync(IWorkRunner runner, WorkPriority priority, CancellationToken cancellation) =>
            answer(item, () => item.RunEncodedAsync(runner, priority, cancellation));
    }
}
