using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>The share of a whole proof that is saved, and the time that the rest will take. Any thread may ask.</summary>
internal sealed class ProofProgress(ProofRequest request, JobContext context)
{
    /// <summary>A proof of a shorter number is over before its estimate would be read.</summary>
    private const int LeastEstimatedBits = 2000;

    /// <summary>
    /// Without an estimate: a proof's time grows about as this power of its digits, and this share of it goes into curves.
    /// </summary>
    private const double CostExponent = 4, UsualCurveShare = 0.2;

    /// <summary>Of a curve's work, what its check takes. The same holds for a proof that is one classical step.</summary>
    private const double CheckShare = 0.55;

    /// <summary>The model counts for as much as the pace of this many steps, whose times vary about as much as their mean.</summary>
    private const double TrustedSteps = 10;

    private const string PlanningStage = "planning the proof";

    private readonly Lock _lock = new();
    private readonly long _bits = request.Number.GetBitLength();
    private ProofEstimate? _estimate;
    private (long Time, double Fraction)? _start;
    private JobProgress _saved = new(PlanningStage, 0);
    private bool _isShortcut =
        request.UsesNeighbours && CheapStepSearch.SpecialTestFor(request.Number, request.Format) is not null;

    /// <summary>For the present cores. Null for a short proof, and for Goldwasser–Kilian.</summary>
    public ProofEstimate? Estimate
    {
        get
        {
            Capacity capacity = context.Runner.Capacity;
            lock (_lock)
            {
                return !IsEstimated || _estimate?.Suits(capacity) == true ? _estimate : _estimate = new ProofEstimate(_bits, capacity);
            }
        }
    }

    /// <summary>How long the descent is expected to go on.</summary>
    public double DescentSeconds { get; private set; } = double.PositiveInfinity;

    private bool IsEstimated => _bits >= LeastEstimatedBits && request.Method != ProofMethod.GoldwasserKilian;

    /// <summary>Reports a change in the tree. Only what is saved counts.</summary>
    public void Measure(List<ProofNode> nodes)
    {
        _isShortcut = nodes[0].IsOpen ? _isShortcut : nodes is [{ Step: not (null or EllipticStep) }];
        if (!_isShortcut && _estimate is null && IsEstimated)
        {
            // The first estimate of a huge number takes many seconds, so the stage is told before it.
            Report(nodes, null);
            if (nodes is [{ IsOpen: true }])
            {
                // Most composites fall to trial division, so ReportStage waits for that.
                return;
            }
        }

        Report(nodes, _isShortcut ? null : Estimate);
    }

    /// <summary>Reports what the descent does. A stage's own fraction counts only where that stage is the whole proof.</summary>
    public void ReportStage(JobProgress stage)
    {
        bool awaitsEstimate = IsEstimated && !_isShortcut && _saved is { Steps: 0, SecondsLeft: null };
        if (awaitsEstimate && stage.Stage != EasyFactorWork.Stage)
        {
            context.Report(_saved with { Stage = PlanningStage });
            _saved = _saved with { SecondsLeft = Estimate is { } estimate ? SecondsAtStart(estimate) : null };
        }

        JobProgress saved = _saved = _saved with { Stage = stage.Stage };
        bool isWhole = stage.IsShortcut && saved.Steps == 0;
        context.Report(isWhole ? saved with { Fraction = (1 - CheckShare) * stage.Fraction, SecondsLeft = null } : saved);
    }

    private void Report(List<ProofNode> nodes, ProofEstimate? estimate)
    {
        (double undescended, double unfinished, long bitsLeft) = (0, 0, 0);
        foreach (ProofNode node in nodes)
        {
            if (node.IsSaved || node.IsInherited)
            {
                double own = node.IsChecked ? 0 : Math.Max(0, Cost(node) - node.Children.Sum(Cost));
                unfinished += node.Step is null ? own : CheckShare * own;
            }
            else if (node.Parent is null or { IsSaved: true } or { IsInherited: true })
            {
                (undescended, bitsLeft) = (undescended + Cost(node), Math.Max(bitsLeft, node.N.GetBitLength()));
            }
        }

        double curveShare = _isShortcut ? 1 : estimate?.CurveShare ?? UsualCurveShare;
        double fraction = Math.Clamp(1 - undescended - (curveShare * unfinished), 0, 1);
        int steps = nodes.Count(node => node.IsSaved), resumed = nodes.Count(node => node.IsSaved && node.IsResumed);
        int digits = bitsLeft == 0 ? 0 : Big.CountDigits(nodes.FindLast(node => node.N.GetBitLength() == bitsLeft)!.N);
        string stage =
            nodes.Exists(node => node.IsOpen) ? _saved.Stage : nodes.Exists(node => node.Step is null) ? "building curves" : "verifying";
        DescentSeconds = estimate is null ? double.PositiveInfinity : undescended * estimate.Seconds;

        // Following an outline is far quicker than a search, so its pace says nothing of the rest.
        bool isWholeKnown = !nodes.Exists(node => node.IsOpen && node.OutlineIndex < request.Outline.Count);
        _start = isWholeKnown ? _start : null;
        double? secondsLeft = estimate is null ? null : isWholeKnown ? SecondsLeft(estimate, fraction) : SecondsAtStart(estimate);
        context.Report(_saved = new JobProgress(stage, fraction, steps, resumed, digits) { SecondsLeft = secondsLeft });

        double Cost(ProofNode node) => estimate is null
            ? Math.Pow((double)node.N.GetBitLength() / _bits, CostExponent)
            : estimate.SecondsBelow(node.N.GetBitLength()) / estimate.SecondsBelow(_bits);
    }

    private double SecondsAtStart(ProofEstimate estimate) => estimate.Seconds * estimate.ShareLeft(request.BitsBelowOutline, _bits);

    /// <summary>By the model, and more and more by how this run's pace compares with it.</summary>
    private double SecondsLeft(ProofEstimate estimate, double fraction)
    {
        (long time, double first) = _start ??= (context.Clock.GetTimestamp(), fraction);
        double prior = TrustedSteps * CostExponent * (1 - first) * estimate.Seconds / estimate.Steps;
        double modelled = Math.Max(0, fraction - first) * estimate.Seconds;
        double slowness = (context.Clock.GetElapsedTime(time).TotalSeconds + prior) / (modelled + prior);
        return prior > 0 ? (1 - fraction) * estimate.Seconds * slowness : 0;
    }
}
