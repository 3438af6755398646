using System.Text.Json.Nodes;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench.Cluster;

/// <summary>A job that proves nothing, and that only a <see cref="StandInSilo"/> knows.</summary>
internal abstract class StandInJob<TResult>(int size, int steps) : Job<TResult>
{
    public override int Digits => Size;

    /// <summary>The threads to wait for, or the digits of each number.</summary>
    protected int Size => size;

    protected int Steps => steps;

    public override IEnumerable<byte[]> Encode() => [WireWriter.Encode(Write)];

    public override Task<bool> ConfirmsAsync(TResult result, JobContext context, CancellationToken cancellation) => Task.FromResult(false);

    protected static JobKind KindOf(string name, Func<int, int, Job> create) => new(name, name, "step", "Stand in for real work")
    {
        Read = reader => create(reader.ReadInt(), reader.ReadInt()),
        Fields = [],
        Parse = (_, _) => throw new FormatException("Only the benchmark submits stand-ins."),
    };

    protected override string DeriveId() => JobId.Of(Kind.Name, Write);

    protected override string DeriveLabel() => Kind.Name;

    private void Write(WireWriter writer)
    {
        writer.WriteInt(size);
        writer.WriteInt(steps);
    }
}

/// <summary>Its result is the report of a <see cref="LoadRun"/>.</summary>
internal sealed class LoadJob(int threads, int steps) : StandInJob<string>(threads, steps)
{
    public static JobKind Definition { get; } = KindOf("load", (threads, steps) => new LoadJob(threads, steps));

    public override JobKind Kind => Definition;

    public override Task<string> RunAsync(JobContext context, CancellationToken cancellation) =>
        new LoadRun(context, Size, cancellation).RunAsync(Steps);

    public override JobEnd EndOf(string result) => End(writer => writer.WriteString(result));

    public override string ReadResult(WireReader reader) => reader.ReadString();

    public override JsonObject ToJson(string result, CertificatePlace place) => new() { ["report"] = result };
}

/// <summary>Its result is <see cref="SyntheticSteps"/>, which it stores and reads as a proof does.</summary>
internal sealed class SyntheticProofJob(int digits, int steps) : StandInJob<ProofOutcome>(digits, steps)
{
    private readonly ProofJob _proof = new(new ProofRequest(2));

    public static JobKind Definition { get; } = KindOf("synthetic-proof", (digits, steps) => new SyntheticProofJob(digits, steps));

    public override JobKind Kind => Definition;

    public override Task<ProofOutcome> RunAsync(JobContext context, CancellationToken cancellation) =>
        Task.FromResult<ProofOutcome>(new ProofOutcome.Prime(new SyntheticSteps(Size, Steps).ToCertificate(), 0));

    public override JobEnd EndOf(ProofOutcome result) => _proof.EndOf(result);

    public override ProofOutcome ReadResult(WireReader reader) => _proof.ReadResult(reader);

    public override Task<ProofOutcome> ReadResultAsync(StoredResult stored) => _proof.ReadResultAsync(stored);

    public override JsonObject ToJson(ProofOutcome result, CertificatePlace place) => _proof.ToJson(result, place);
}
