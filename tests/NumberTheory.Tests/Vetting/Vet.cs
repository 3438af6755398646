using System.Collections.Concurrent;
using System.Text;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Tests.PointCounting;
using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Vetting;

internal static class Vet
{
    public static List<ParameterEntry> Read(byte[] file) => ParameterFile.Read(new MemoryStream(file));

    public static List<ParameterEntry> Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    public static ParameterSet ReadOne(byte[] file)
    {
        ParameterEntry entry = Assert.Single(Read(file));
        Assert.Null(entry.Error);
        return entry.Parameters;
    }

    public static byte[] Sample(string name) => File.ReadAllBytes(Path.Combine(Repository.Root, "tests", "Vectors", "vetting", name));

    public static Task<VetResult> RunAsync(byte[] file) => RunAsync(ReadOne(file));

    public static Task<VetResult> RunAsync(ParameterSet parameters, IVettingJobs jobs = null, CertificateFormat? certificates = null) =>
        new Vetter(jobs ?? new RecordedJobs(), certificates, Counting.Token) { Strength = new(0) }.VetAsync(parameters);

    public static Task<VetResult> AtStrengthAsync(ParameterSet parameters, int bits) =>
        new Vetter(new RecordedJobs(), null, Counting.Token) { Strength = new(bits) }.VetAsync(parameters);

    /// <summary>The names of the failed checks, separated by spaces; empty only for a sound set.</summary>
    public static string Failed(this VetResult result)
    {
        IReadOnlyList<string> failed = result.NamesOf(CheckResult.Failed);
        Assert.Equal(failed.Count == 0, result.IsSound);
        return string.Join(' ', failed);
    }

    public static Check Line(this VetResult result, string name) => result.Checks.Single(check => check.Name == name);
}

/// <summary>Runs jobs on the calling thread, and keeps what it was asked. Each proof is made once for all tests.</summary>
internal sealed class RecordedJobs : IVettingJobs
{
    private static readonly ConcurrentDictionary<string, ProofOutcome> Proofs = [];

    public ConcurrentQueue<object> Requests { get; } = [];

    public Func<ProofRequest, ProofOutcome> Override { get; init; } = _ => null;

    public async Task<ProofOutcome> ProveAsync(ProofRequest request)
    {
        Requests.Enqueue(request);
        var context = new JobContext(new WireRunner(), new MemoryJournal());
        return Override(request)
            ?? Proofs.GetValueOrDefault(request.Id)
            ?? (Proofs[request.Id] = await ProofDriver.RunAsync(request, context, Counting.Token));
    }

    public Task<CountResult> CountAsync(CountRequest request)
    {
        Requests.Enqueue(request);
        return Counting.RunAsync(request);
    }
}
