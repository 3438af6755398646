using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>
/// One run of a proof. The descent goes on at one number at a time, while curves are built, steps checked and rows
/// written beside it. Each of those tasks ends in an update, and only the loop applies updates, so the tree needs no lock.
/// </summary>
internal sealed class ProofRun : IDisposable
{
    /// <summary>After this many wrong results for one number, the machine is not to be trusted.</summary>
    public const int MostFailures = 24;

    /// <summary>
    /// This many batches of curves are built in the gaps of the descent. Each further one gets a core, since a narrower search wastes less.
    /// </summary>
    private const int BatchesInGaps = 2;

    private readonly ProofRequest _request;
    private readonly JobContext _context;
    private readonly ProofRows _rows;
    private readonly ProofTreeState _tree;
    private readonly StepFinder _finder;
    private readonly ProofProgress _progress;
    private readonly SavedChecks _checks;
    private readonly CurveBuilding _curves;
    private readonly CancellationTokenSource _stop;
    private readonly List<Task<Action>> _tasks = [];
    private HashSet<ProofNode> _live = [];
    private ProofOutcome? _outcome;
    private (ProofNode Node, CancellationTokenSource Stop)? _descent;

    public ProofRun(ProofRequest request, JobContext context, CancellationToken cancellation)
    {
        (_request, _context) = (request, context);
        _stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _rows = new ProofRows(context.Journal, context.ReportWrongResult);
        _tree = new ProofTreeState(request, context.ReportWrongResult);
        _progress = new ProofProgress(request, context);
        _finder = new StepFinder(request, context, _rows, _progress);
        _checks = new SavedChecks(context);
        _curves = new CurveBuilding(context, _checks, request.Seed ?? 0, _stop.Token) { DescentSeconds = () => _progress.DescentSeconds };
    }

    public Action<Certificate>? ShowSteps { get; init; }

    public async Task<ProofOutcome> RunAsync()
    {
        try
        {
            await LoadAsync().ConfigureAwait(false);
            while (_outcome is null && StartWhatCanStart())
            {
                Task<Action> finished = await Task.WhenAny(_tasks).ConfigureAwait(false);
                _tasks.Remove(finished);
                (await finished.ConfigureAwait(false))();
            }

            ProofOutcome outcome = _outcome ?? await ConcludeAsync().ConfigureAwait(false);
            return outcome with { Coverage = _finder.Coverage };
        }
        finally
        {
            // Nothing may write to the journal once the run has returned.
            _stop.Cancel();
            await ((Task)Task.WhenAll(_tasks)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await _rows.SettleAsync().ConfigureAwait(false);
        }
    }

    public void Dispose()
    {
        _descent?.Stop.Dispose();
        _stop.Dispose();
    }

    private async Task LoadAsync()
    {
        await _checks.LoadAsync().ConfigureAwait(false);
        await _finder.LoadAsync().ConfigureAwait(false);
        await _tree.LoadAsync(_rows, _stop.Token).ConfigureAwait(false);
        _tree.Root.Descendants().ForEach(node => node.IsResumed |= node.IsSaved && _context.Start != RunStart.AfterHeadStart);
        if (_request.Seed is null && GivenSteps.BitsLeft(_tree.Root.Descendants()) > 0)
        {
            await BorrowAsync(_request.Safe ? _request.Number >> 1 : _request.Number).ConfigureAwait(false);
        }

        TakeGiven(_tree.Root);
    }

    /// <summary>Offers the tree the steps that other jobs have saved for the number.</summary>
    private async Task BorrowAsync(BigInteger n)
    {
        bool? hasShortcut = _tree.Root.IsOpen ? null : false;
        foreach (OtherJob job in await _context.FindOthers(ProofRows.StepKey(n)).ConfigureAwait(false))
        {
            ProofRequest other = ProofRequest.ReadHead(new WireReader(job.Request));
            if (!GivenSteps.MayShare(_request, other))
            {
                continue;
            }

            var tree = new ProofTreeState(other with { Number = n });
            await tree.LoadAsync(new ProofRows(job.Journal, _ => { }), _stop.Token).ConfigureAwait(false);

            // A few curves of a job that could not use N's special form would commit this one to all the rest.
            bool isUnfinished = GivenSteps.BitsLeft(tree.Root.Descendants()) > 0;
            if (!isUnfinished || !(hasShortcut ??= await _finder.HasShortcutAsync(n, _stop.Token).ConfigureAwait(false)))
            {
                _tree.Given.Add(tree.Root);
                await _checks.LoadFromAsync(job.Journal).ConfigureAwait(false);
            }
        }
    }

    /// <summary>An inherited step is saved once it has passed its check, here or in the job that it comes from.</summary>
    private void TakeGiven(ProofNode top)
    {
        _tree.TakeGiven(top);
        List<ProofNode> inherited = top.Descendants().FindAll(node => node is { IsInherited: true, IsChecked: false });
        inherited.ForEach(node => node.IsChecked = node.Step is not null && _checks.HasPassed(node.Step));
        List<ProofNode> ready = inherited.FindAll(node => !node.IsSaved && (node.IsChecked || node.Order is not null));
        if (ready.Count > 0)
        {
            Await(_checks.RecordAsync(ready.Select(node => node.Step).OfType<ProofStep>()), () => { });
            ready.ForEach(Save);
        }
    }

    private bool StartWhatCanStart()
    {
        _stop.Token.ThrowIfCancellationRequested();
        List<ProofNode> nodes = _tree.Root.Descendants();
        _live = [.. nodes];
        ProofNode? open = nodes.Find(node => node.IsOpen);
        ShowSteps?.Invoke(_tree.ToCertificate());
        _progress.Measure(nodes);
        if (_descent is var (searched, stop) && !_live.Contains(searched))
        {
            stop.Cancel();
        }

        if (_descent is null && open is { AwaitsCheckAbove: false })
        {
            int building = nodes.Count(node => node is { IsBusy: true, Order: not null }) / LaneRing.Width;
            int cores = Math.Max(1, _context.Runner.Width - Math.Max(0, building - BatchesInGaps));
            _descent = (open, CancellationTokenSource.CreateLinkedTokenSource(_stop.Token));
            _tasks.Add(DescendAsync(open, cores, _descent.Value.Stop.Token));
        }

        // A batch of short curves waits until it fills the lanes. A check does not: a bad step should be found early.
        ILookup<bool, ProofNode> byLength = nodes.Where(node => node is { IsBusy: false, Order: not null }).ToLookup(
            node => node.HasLongCurve ??= _curves.IsLong(node.Order!));
        byLength[true].ToList().ForEach(node => Start([node], BuildAsync));
        int unbuilt = byLength[false].Count();
        Start(byLength[false].Take(open is null ? unbuilt : unbuilt / LaneRing.Width * LaneRing.Width), BuildAsync);
        Start(nodes.Where(node => node is { IsBusy: false, IsChecked: false, Step: not null }), CheckAsync);
        return _tasks.Count > 0;
    }

    private void Start(IEnumerable<ProofNode> nodes, Func<ProofNode[], Task<Action>> work)
    {
        foreach (ProofNode[] batch in nodes.Chunk(LaneRing.Width))
        {
            Array.ForEach(batch, node => node.IsBusy = true);
            _tasks.Add(work(batch));
        }
    }

    private async Task<Action> DescendAsync(ProofNode node, int cores, CancellationToken cancellation)
    {
        Finding? finding = null;
        try
        {
            await Task.CompletedTask.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
            finding = node.Failures > MostFailures
                ? new Finding()
                : await _finder.FindAsync(node, _tree.OutlineStepOf(node), cores, cancellation).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested && !_stop.IsCancellationRequested)
        {
            // A step above has been dropped, so this number is no longer needed.
        }

        return () =>
        {
            _descent?.Stop.Dispose();
            _descent = null;
            if (finding is not null && _live.Contains(node))
            {
                Accept(node, finding);
            }
        };
    }

    private void Accept(ProofNode node, Finding finding)
    {
        if (finding.Order is not null || finding.Step is not null)
        {
            node.Set(finding.Order, finding.Step);
            _tree.Branch(node);
            Save(node);
            node.Children.ForEach(TakeGiven);
            ProofNode?[] settled = [node.Parent, node.Children.TrueForAll(child => !child.IsOpen) ? node : null];
            settled.OfType<ProofNode>().ToList().ForEach(above => Await(_finder.DiscardSearchAsync(above), () => { }));
        }
        else if (finding.LacksFactors)
        {
            _outcome = new ProofOutcome.Undecided(CheapStepSearch.Shortfall(_request, _finder.Coverage));
        }
        else if (finding.Misfit is not null || (finding.Evidence is not null && node.OutlineIndex > 0))
        {
            int line = _tree.OutlineStepOf(finding.Misfit is null ? node.Parent! : node)!.Line;
            _outcome =
                new ProofOutcome.Undecided($"line {line}: {finding.Misfit ?? "the step leads to a composite number"}") { BadLine = line };
        }
        else if (node.Parent is not ProofNode parent || (_request.Safe && parent == _tree.Root))
        {
            _outcome = finding.Evidence is null ? new ProofOutcome.Undecided(
                "The workers keep returning wrong results; check the machines' memory.")
                : node.Parent is null ? new ProofOutcome.Composite(finding.Evidence)
                : new ProofOutcome.NotSafe(finding.Evidence);
        }
        else
        {
            if (finding.Evidence is not null)
            {
                _context.ReportWrongResult("A step rests on a composite number; it is replaced.");
            }

            parent.Failures += finding.Evidence is not null || node.Failures > MostFailures ? 1 : 0;
            parent.Avoided.Add(node.N);
            Reopen(parent);
            Await(_finder.DiscardSearchAsync(node), () => { });
        }
    }

    private async Task<Action> BuildAsync(ProofNode[] batch)
    {
        CmOrder[] orders = Array.ConvertAll(batch, node => node.Order!);
        BuiltCurves built = await _curves.BuildAsync(orders, attempt: batch.Max(node => node.Failures)).ConfigureAwait(false);
        return () =>
        {
            TakeCurves(batch, orders, built.Steps);
            Await(DiscardAsync(), () => { });
        };

        async Task DiscardAsync()
        {
            await _rows.SettleAsync().ConfigureAwait(false);
            await built.Rows.DiscardAsync().ConfigureAwait(false);
        }
    }

    private void TakeCurves(ProofNode[] batch, CmOrder[] orders, ProofStep?[] built)
    {
        Update(batch, (node, i) =>
        {
            if (node.Order != orders[i])
            {
                return;
            }

            if (built[i] is ProofStep step)
            {
                node.Set(null, step);
                node.IsChecked = true;
                Save(node);
                return;
            }

            _context.ReportWrongResult(
                $"No curve with the expected order was built for discriminant {orders[i].Discriminant.Value}; it is tried again.");
            if (++node.Failures % CurveBuilding.MostAttempts == 0)
            {
                node.Avoided.Add(orders[i].Q);
                Reopen(node);
            }
        });
    }

    private async Task<Action> CheckAsync(ProofNode[] batch)
    {
        ProofStep[] steps = Array.ConvertAll(batch, node => node.Step!);
        string?[] faults = await _checks.CheckAsync(steps, WorkPriority.Background, _stop.Token).ConfigureAwait(false);
        return () => Update(batch, (node, i) =>
        {
            if (!ReferenceEquals(node.Step, steps[i]))
            {
                return;
            }

            node.IsChecked = faults[i] is null;
            if (node.IsChecked && !node.IsSaved)
            {
                Save(node);
            }
            else if (!node.IsChecked)
            {
                // The first verdict may itself be the wrong result, and a step with all below it is expensive to lose.
                _context.ReportWrongResult($"A step fails its check: {faults[i]}.");
                if (++node.Failures % 3 == 0)
                {
                    Reopen(node);
                }
            }
        });
    }

    private void Update(ProofNode[] batch, Action<ProofNode, int> update)
    {
        for (int i = 0; i < batch.Length; i++)
        {
            batch[i].IsBusy = false;
            if (_live.Contains(batch[i]))
            {
                update(batch[i], i);
            }
        }
    }

    /// <summary>Drops the node's order or step, and all that was found below it.</summary>
    private void Reopen(ProofNode node)
    {
        List<ProofNode> dropped = node.Descendants()[1..];
        _live.ExceptWith(dropped);
        node.Set(null, null);
        (node.IsSaved, node.IsResumed) = (false, false);
        node.Children.Clear();
        Save(node);
        dropped.ForEach(below => Await(_rows.DeleteAsync(below), () => { }));
    }

    private void Save(ProofNode node)
    {
        bool isOpen = node.IsOpen;
        Await(_rows.SaveAsync(node), () => node.IsSaved = !isOpen && !node.IsOpen);
    }

    private void Await(Task task, Action update)
    {
        _tasks.Add(ThenAsync());

        async Task<Action> ThenAsync()
        {
            await task.ConfigureAwait(false);
            return update;
        }
    }

    /// <summary>
    /// Each step has been through the verifier's checks; what remains is that together they prove the number.
    /// </summary>
    private async Task<ProofOutcome> ConcludeAsync()
    {
        IEnumerable<ProofStep?> checkedSteps = _live.Where(node => node.IsChecked).Select(node => node.Step);
        var accepted = new HashSet<ProofStep?>(checkedSteps, ReferenceEqualityComparer.Instance);
        Certificate certificate = _tree.ToCertificate();
        VerificationResult result =
            await Verifier.VerifyAsync(certificate, _context.Runner, _stop.Token, accepted.Contains).ConfigureAwait(false);
        return result.IsValid
            ? new ProofOutcome.Prime(certificate, _live.Count(node => node.IsResumed))
            : new ProofOutcome.Undecided($"The verifier refuses the finished chain: {result}");
    }
}
