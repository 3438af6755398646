using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Downrun.Grains.Jobs;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Tests.Support;

/// <summary>Jobs and work items whose behaviour a test writes. All silos share the process, so only a name travels.</summary>
internal sealed class Scripts : JobCatalog
{
    private static readonly ConcurrentDictionary<string, object> Named = new();

    public static JobSubmission Job(Func<JobContext, CancellationToken, Task> run)
    {
        string id = Name(run);
        return new JobSubmission(JobKind.Proof, id, Encoding.ASCII.GetBytes(id), "scripted");
    }

    /// <summary>A job that saves and reports one step more than it finds, and then waits to be stopped.</summary>
    public static JobSubmission Stepper() => Job(async (context, cancellation) =>
    {
        int found = 0;
        while (await context.Journal.ReadAsync($"step/{found}") is not null)
        {
            found++;
        }

        await context.Journal.WriteAsync($"step/{found}", [1]);
        context.Report(new JobProgress("stepping", 0.5, found + 1, found, 99 - found));
        await Task.Delay(Timeout.Infinite, cancellation);
    });

    /// <summary>An item that is told the name of its silo, and returns it.</summary>
    public static WorkItem<string> Item(Action<string, CancellationToken> run = null, WorkRole role = WorkRole.CurveSearch) =>
        new ScriptedItem(Name(run ?? ((_, _) => { })), role);

    public static WorkItem<string> FanOut(Func<IWorkRunner, CancellationToken, Task<string>> run) => new ScriptedFanOut(Name(run));

    public override Job ReadJob(JobKind kind, byte[] request)
    {
        string id = Encoding.ASCII.GetString(request);
        return !Named.TryGetValue(id, out object run) ? base.ReadJob(kind, request) : new Job(id, 100, async (context, cancellation) =>
        {
            await ((Func<JobContext, CancellationToken, Task>)run)(context, cancellation);
            return new JobResult([]);
        });
    }

    public static WorkItem ReadWork(string kind, WireReader payload) => kind switch
    {
        "test.item" => new ScriptedItem(payload.ReadString(), WorkRole.CurveSearch),
        "test.fan-out" => new ScriptedFanOut(payload.ReadString()),
        OperandItem.Kind => new OperandItem(payload),
        _ => WorkCatalog.Read(kind, payload),
    };

    private static string Name(object behaviour)
    {
        string name = RandomNumberGenerator.GetHexString(JobStatus.IdLength, lowercase: true);
        Named[name] = behaviour;
        return name;
    }

    [WorkKind("test.item")]
    private sealed class ScriptedItem(string name, WorkRole role) : ComputeItem<string>
    {
        public override WorkRole Role => role;

        public override string Execute(IBlobCache cache, CancellationToken cancellation)
        {
            string silo = (cache as SiloName)?.Name ?? "";
            ((Action<string, CancellationToken>)Named[name])(silo, cancellation);
            return silo;
        }

        public override void Write(WireWriter writer) => writer.WriteString(name);

        public override void WriteResult(WireWriter writer, string result) => writer.WriteString(result);

        public override string ReadResult(WireReader reader) => reader.ReadString();
    }

    [WorkKind("test.fan-out")]
    private sealed class ScriptedFanOut(string name) : FanOutItem<string>
    {
        public override WorkRole Role => WorkRole.CurveSearch;

        public override Task<string> ExecuteAsync(IWorkRunner runner, CancellationToken cancellation) =>
            ((Func<IWorkRunner, CancellationToken, Task<string>>)Named[name])(runner, cancellation);

        public override void Write(WireWriter writer) => writer.WriteString(name);

        public override void WriteResult(WireWriter writer, string result) => writer.WriteString(result);

        public override string ReadResult(WireReader reader) => reader.ReadString();
    }
}

/// <summary>An empty cache by which an item knows its silo.</summary>
internal sealed record SiloName(string Name) : IBlobCache
{
    public byte[] TryRead(string name) => null;

    public void Write(string name, byte[] content)
    {
    }
}
