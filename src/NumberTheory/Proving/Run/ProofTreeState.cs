using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Proving.Outlines;

namespace Downrun.NumberTheory.Proving;

/// <summary>The tree of numbers that one proof needs, as far as it is known.</summary>
internal sealed class ProofTreeState
{
    /// <summary>A textbook's method on a small number goes on to here, so that a learner sees real steps.</summary>
    private const int SmallChainEnd = 37;

    private readonly ProofRequest _request;
    private readonly BigInteger _chainEnd;
    private readonly Action<string> _reportDropped;

    public ProofTreeState(ProofRequest request, Action<string>? reportDropped = null)
    {
        (_request, _reportDropped) = (request, reportDropped ?? (_ => { }));
        bool isTextbook = request is { Method: ProofMethod.GoldwasserKilian } or { Method: ProofMethod.Ecpp, Cofactor: CofactorRule.Two };
        _chainEnd = request.DownTo ?? (isTextbook && request.Number <= ulong.MaxValue ? SmallChainEnd : ulong.MaxValue);
        Root = new ProofNode(request.Number, null) { OutlineIndex = request.Outline.Count > 0 ? 0 : null };
        Given = new GivenSteps(request);
    }

    public ProofNode Root { get; }

    public GivenSteps Given { get; }

    public bool NeedsStep(BigInteger n) => n > _chainEnd || !SmallPrimes.IsSmallPrime(n);

    public OutlineStep? OutlineStepOf(ProofNode node) => node.OutlineIndex is int index ? _request.Outline.ElementAtOrDefault(index) : null;

    /// <summary>Whether the node's order or step is the one that its line of the outline stands for.</summary>
    public bool FollowsOutline(ProofNode node) => Fits(node, node.RestsOn);

    /// <summary>Follows the journal from the top.</summary>
    public async Task LoadAsync(ProofRows rows, CancellationToken cancellation)
    {
        var waiting = new Stack<ProofNode>([Root]);
        while (waiting.TryPop(out ProofNode? node))
        {
            cancellation.ThrowIfCancellationRequested();
            await rows.LoadAsync(node).ConfigureAwait(false);
            Inherit(node);
            node.Children.ForEach(waiting.Push);
        }
    }

    /// <summary>
    /// Fills in the given steps, from this node down. They replace the tree's own only if they get further, and they lead off
    /// the outline only if they get further than that.
    /// </summary>
    public void TakeGiven(ProofNode top)
    {
        long givenLeft = Given.BitsLeft(top.N);
        bool beatsOwn = givenLeft < GivenSteps.BitsLeft(top.Descendants());
        bool beatsOutline = top.OutlineIndex is not int index
            || givenLeft <= BigInteger.Log(top.N, 2) - _request.Outline.Skip(index).Sum(step => BigInteger.Log(step.S, 2)) + 1;
        for (var waiting = new Stack<ProofNode>([top]); waiting.TryPop(out ProofNode? node); node.Children.ForEach(waiting.Push))
        {
            if (Given.Find(node.N) is not { } given || given.RestsOn.Any(node.Avoided.Contains) || node.Failures > 0)
            {
                continue;
            }

            bool isSame = !node.IsOpen && given.RestsOn.SequenceEqual(node.RestsOn);
            bool isAllowed = beatsOutline || OutlineStepOf(node) is null || Fits(node, given.RestsOn);
            if (isSame ? node.Step is null && given.Step is not null : (node.IsOpen || beatsOwn) && isAllowed)
            {
                node.Set(given.Order, given.Step);
                node.IsSaved = false;
                Inherit(node);
            }

            node.IsResumed |= !node.IsOpen && given.RestsOn.SequenceEqual(node.RestsOn);
        }
    }

    /// <summary>
    /// Gives the node the children that its order or step calls for. A step that would rest on itself, or on 1, is dropped.
    /// </summary>
    public void Branch(ProofNode node)
    {
        if (node.RestsOn.Any(below => below < 2 || node.IsOrRestsUnder(below)))
        {
            node.Set(null, null);
            node.IsSaved = false;
        }

        ProofNode[] old = [.. node.Children];
        node.Children.Clear();
        node.Children.AddRange(
            node.RestsOn.Distinct().Where(NeedsStep).Select(below => Array.Find(old, child => child.N == below) ?? Child(below)));
        node.IsResumed = FollowsOutline(node);

        ProofNode Child(BigInteger n) => new(n, node) { OutlineIndex = Fits(node, [n]) ? node.OutlineIndex + 1 : null };
    }

    /// <summary>The finished steps that hang together from the top.</summary>
    public Certificate ToCertificate() => Certificate.Arrange(Root.N, Root.Descendants().Select(node => node.Step).OfType<ProofStep>());

    /// <summary>The chain from the top, as far as an outline can hold it, and then what is left of the request's outline.</summary>
    public List<OutlineStep> ToOutline(CancellationToken cancellation)
    {
        List<OutlineStep> steps = [];
        ProofNode? node = Root;
        for (; node is { IsOpen: false }; node = node.Children.MaxBy(child => child.N))
        {
            cancellation.ThrowIfCancellationRequested();
            if ((node.Order is null ? OutlineStep.Of(node.Step!) : OutlineStep.Of(node.Order)) is not OutlineStep step)
            {
                return steps;
            }

            steps.Add(step);
        }

        return [.. steps, .. _request.Outline.Skip(node?.OutlineIndex ?? int.MaxValue)];
    }

    private bool Fits(ProofNode node, IReadOnlyList<BigInteger> restsOn) =>
        OutlineStepOf(node) is OutlineStep step && restsOn.Any(q => step.Leads(node.N, q));

    /// <summary>
    /// A step that fails the quick conditions is dropped at once: it could rest on any numbers, and so make a tree of any size.
    /// </summary>
    private void Inherit(ProofNode node)
    {
        if (node.Step is not null && QuickConditions.Check(node.Step) is string fault)
        {
            _reportDropped($"A step fails its check: {fault}.");
            node.Set(null, null);
            node.IsSaved = false;
        }

        node.IsInherited = !node.IsOpen;
        Branch(node);
    }
}
