using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Certificates;

/// <summary>A step, counted from 1, and the condition that it breaks.</summary>
internal sealed record StepFailure(int Position, string Reason);

/// <summary>
/// Gathers steps into work items, keeps a bounded number of those running, and remembers the earliest failure. Work on later steps
/// stops with it. Earlier ones are finished, so that every run reports the same step.
/// </summary>
/// <param name="saved">Null to save nothing.</param>
internal sealed class CheckQueue(IWorkRunner runner, SavedChecks? saved, Action<JobProgress>? report, CancellationToken cancellation)
    : IDisposable
{
    private const int BatchesPerCore = 3;

    // A step costs about the 2.6th power of its length, so a whole chain costs the 3.6th.
    private const double StepCostExponent = 2.6;

    private readonly Dictionary<Task<string?[]>, (Batch Batch, CancellationTokenSource Stop)> _running = [];
    private Batch _curves = new();
    private StepFailure? _failure;
    private int _checkedSteps;
    private long _longestBits;
    private long _unreadBits;
    private double _addedCost;
    private double _checkedCost;

    public bool HasFailed => _failure is not null;

    /// <summary>The share of a chain's cost that lies in the steps above a given length.</summary>
    public static double ShareAbove(long bits, long topBits) => Math.Max(0, 1 - Math.Pow(bits / (topBits + 1.0), StepCostExponent + 1));

    /// <summary>Waits while enough work is queued.</summary>
    public async Task AddAsync(int position, ProofStep step)
    {
        // Here and not in a batch, where the steps after it would take their lanes to the end.
        if (step is EllipticStep curve && CurveConditions.CheckAllButOrder(curve) is string reason)
        {
            Fail(position, reason);
            return;
        }

        long bits = step.N.GetBitLength();
        _longestBits = Math.Max(_longestBits, _unreadBits = bits);
        _addedCost += Cost(step);
        if (step is not EllipticStep)
        {
            Start(new Batch().Add(position, step));
        }
        else
        {
            if (!_curves.Suits(bits))
            {
                StartCurves();
            }

            if (_curves.Add(position, step).IsFull)
            {
                StartCurves();
            }
        }

        while (!HasFailed && (_running.Count >= BatchesPerCore * runner.Width || _running.Keys.Any(task => task.IsCompleted)))
        {
            await CollectOneAsync().ConfigureAwait(false);
        }
    }

    public void Fail(int position, string reason)
    {
        if (_failure is null || position < _failure.Position)
        {
            _failure = new StepFailure(position, reason);
            StopFrom(position);
        }
    }

    /// <summary>The earliest failure, whichever core came upon one first; null when every step holds.</summary>
    public async Task<StepFailure?> FinishAsync()
    {
        cancellation.ThrowIfCancellationRequested();
        _unreadBits = 0;
        StartCurves();
        while (_running.Count > 0)
        {
            await CollectOneAsync().ConfigureAwait(false);
        }

        return _failure;
    }

    public void Dispose() => StopFrom(0);

    private static double Cost(ProofStep step) => Math.Pow(step.N.GetBitLength() + 1, StepCostExponent);

    private void StartCurves()
    {
        if (_curves.Steps.Count > 0 && !(_failure?.Position < _curves.Positions[0]))
        {
            Start(_curves);
            _curves = new Batch();
        }
    }

    private void Start(Batch batch)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task<string?[]> check = saved?.CheckAsync(batch.Steps, WorkPriority.Urgent, stop.Token)
            ?? runner.RunAsync(new StepCheckWork(batch.Steps), WorkPriority.Urgent, stop.Token);
        _running.Add(check, (batch, stop));
    }

    private void StopFrom(int position)
    {
        foreach ((Task<string?[]> task, (Batch batch, CancellationTokenSource stop)) in _running)
        {
            if (batch.Positions[0] >= position)
            {
                _running.Remove(task);
                stop.Cancel();
                stop.Dispose();
            }
        }
    }

    private async Task CollectOneAsync()
    {
        Task<string?[]> finished = await Task.WhenAny(_running.Keys).ConfigureAwait(false);
        string?[] failures = await finished.ConfigureAwait(false);
        (Batch batch, CancellationTokenSource stop) = _running[finished];
        _running.Remove(finished);
        stop.Dispose();
        for (int i = 0; i < batch.Steps.Count; i++)
        {
            _checkedCost += Cost(batch.Steps[i]);
            if (failures[i] is string reason)
            {
                Fail(batch.Positions[i], reason);
            }
        }

        _checkedSteps += batch.Steps.Count;
        double fraction = Math.Min(1, _checkedCost / _addedCost * ShareAbove(_unreadBits, _longestBits));
        report?.Invoke(new JobProgress("verifying", fraction, _checkedSteps));
    }

    private sealed class Batch
    {
        // Below this, a step costs less than handing out another work item.
        private const int NegligibleBits = 512;

        /// <summary>Coordinates need not be reduced, so a step may be far longer than its number.</summary>
        private const int MostBytes = 1 << 20;

        public bool IsFull => Steps.Count == LaneRing.Width || Steps.OfType<EllipticStep>().Sum(BytesOf) > MostBytes;

        public List<int> Positions { get; } = [];

        public List<ProofStep> Steps { get; } = [];

        /// <summary>Every lane runs as long as the longest, so a much shorter or longer step is better off elsewhere.</summary>
        public bool Suits(long bits)
        {
            if (Steps.Count == 0)
            {
                return true;
            }

            long firstBits = Steps[0].N.GetBitLength();
            return Math.Abs(firstBits - bits) <= Math.Max(NegligibleBits, Math.Min(firstBits, bits));
        }

        public Batch Add(int position, ProofStep step)
        {
            Positions.Add(position);
            Steps.Add(step);
            return this;
        }

        private static long BytesOf(EllipticStep step) =>
            (long)step.A.GetByteCount() + step.B.GetByteCount() + step.X.GetByteCount() + step.Y.GetByteCount();
    }
}
