using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Proving;

/// <summary>
/// Proves the numbers of a file side by side, and prints their results in the file's order. A number is computed when its turn comes,
/// and results that wait for an earlier one hold up new numbers once they fill their share of memory.
/// </summary>
internal sealed class ProofBatch(ProofPlan plan, JobStore store, CertificateTarget target, CancellationToken cancellation) : IDisposable
{
    private const int ClusterWidth = 16;
    private const long MostWaitingBytes = 64 << 20;

    // A report has some small objects of its own, and a step has about six numbers as long as its N.
    private const int BytesPerReport = 1024;
    private const int NumbersPerStep = 6;

    private readonly int _width = store.IsCluster ? ClusterWidth : store.Runner.Width + 1;
    private readonly ListProgress _progress = new(plan.Numbers);
    private readonly Queue<(InputNumber Number, Task<ProofReport> Proof)> _unprinted = new();
    private readonly List<(InputNumber Number, Task<ProofReport> Proof)> _active = [];
    private long _waitingBytes;
    private int _printed;
    private int _code = ExitCode.Success;

    public async Task<int> RunAsync()
    {
        int next = 0;
        do
        {
            for (; next < plan.Numbers.Count && HasRoom(); next++)
            {
                InputNumber number = plan.Numbers[next];
                _active.Add((number, ProveAsync(number, next)));
                _unprinted.Enqueue(_active[^1]);
            }

            await CollectAsync();
        }
        while (_active.Count > 0 || (next < plan.Numbers.Count && !cancellation.IsCancellationRequested));

        string unfinished = Display.Count(plan.Numbers.Count - _printed, "number");
        return _printed == plan.Numbers.Count
            ? _code
            : throw new UserError(
                ExitCode.Interrupted, $"interrupted, with {unfinished} to go. Progress is saved, and the same command goes on.");
    }

    public void Dispose() => _progress.Dispose();

    private static long BytesOf((InputNumber Number, Task<ProofReport> Proof) entry)
    {
        var prime = entry.Proof.IsCompletedSuccessfully ? entry.Proof.Result.Outcome as ProofOutcome.Prime : null;
        long stepBytes = prime?.Certificate.Steps.Sum(step => (long)step.N.GetByteCount()) ?? 0;
        return BytesPerReport + entry.Number.Value.GetByteCount() + (NumbersPerStep * stepBytes);
    }

    private bool HasRoom() => _active.Count < _width && _waitingBytes < MostWaitingBytes && !cancellation.IsCancellationRequested;

    private bool IsActive(Task<ProofReport> proof) => _active.Exists(entry => entry.Proof == proof);

    /// <summary>Waits until a proof ends, and prints all that need wait no longer.</summary>
    private async Task CollectAsync()
    {
        if (_active.Count > 0)
        {
            Task ended = await Task.WhenAny(_active.Select(entry => entry.Proof));
            int index = _active.FindIndex(entry => entry.Proof == ended);
            _waitingBytes += BytesOf(_active[index]);
            _active.RemoveAt(index);
        }

        while (_unprinted.TryPeek(out (InputNumber Number, Task<ProofReport> Proof) first) && !IsActive(first.Proof))
        {
            _waitingBytes -= BytesOf(_unprinted.Dequeue());
            await PrintAsync(first.Number, first.Proof);
        }
    }

    private async Task PrintAsync(InputNumber number, Task<ProofReport> proof)
    {
        try
        {
            _code = Math.Max(_code, (await proof).Print(store.Parsed.GetValue(SharedOptions.Json), isOneOfSeveral: true));
        }
        catch (Exception failure)
        {
            UserError error = UserError.From(failure);
            if (error.Code == ExitCode.Interrupted)
            {
                return;
            }

            _code = Math.Max(_code, NumberSource.ReportFailure(store.Parsed, number, error));
        }

        _printed++;
    }

    private async Task<ProofReport> ProveAsync(InputNumber number, int index)
    {
        try
        {
            ProofJob job = plan.JobFor(number);
            return await ProofDelivery.RunAsync(job, store, target, progress => _progress.Show(index, progress));
        }
        finally
        {
            _progress.Show(index, null);
        }
    }
}
