using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Tests.Support;

/// <summary>Jobs and work items whose behaviour a test writes. All silos share the process, so only a name travels.</summary>
internal static class Scripts
{
    private static readonly ConcurrentDictionary<string, object> Named = new();

    private static readonly JobKind Scripted = new("script", "scripts", "step", "Run a test's script")
    {
        Read = reader => new ScriptedJob(reader.ReadString()),
        Fields = [],
        Parse = (_, _) => throw new FormatException("Only a test can write a script."),
    };

    public static JobSubmission Job(Func<JobContext, CancellationToken, Task> run)
    {
        JobKinds.Register(Scripted);
        return JobSubmission.Of(new ScriptedJob(Name(run)));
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

    private sealed class ScriptedJob(string name) : Job<bool>
    {
        public override JobKind Kind => Scripted;

        public override int Digits => 100;

        public override int DigitsToProve => Digits;

        public override IEnumerable<byte[]> Encode() => [WireWriter.Encode(writer => writer.WriteString(name))];

        public override async Task<bool> RunAsync(JobContext context, CancellationToken cancellation)
        {
            await ((Func<JobContext, CancellationToken, Task>)Named[name])(context, cancellation);
            return true;
        }

        public override JobEnd EndOf(bool result) => End(_ => { });

        public override bool ReadResult(WireReader reader) => true;

        public override Task<bool> ConfirmsAsync(bool result, JobContext context, CancellationToken cancellation) =>
            Task.FromResult(result);

        public override JsonObject ToJson(bool result, CertificatePlace place) => [];

        protected override string DeriveId() => name;

        protected override string DeriveLabel() => "scripted";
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
