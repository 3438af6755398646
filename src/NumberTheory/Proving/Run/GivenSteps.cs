using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Proving.Textbook;

namespace Downrun.NumberTheory.Proving;

/// <summary>
/// The orders and steps that a proof need not find: those of its request, and those of other jobs. Where two sources part, the one that
/// gets further is followed. Nothing here is trusted.
/// </summary>
internal sealed class GivenSteps
{
    private readonly ProofRequest _request;
    private readonly Dictionary<BigInteger, Given> _given = [];

    public GivenSteps(ProofRequest request)
    {
        _request = request;
        foreach (ProofStep step in request.KnownSteps.Where(IsUsable))
        {
            _given.TryAdd(step.N, new Given(null, step));
        }
    }

    /// <summary>Whether a proof of this kind may take steps from one of the other.</summary>
    public static bool MayShare(ProofRequest request, ProofRequest other) => request.Method switch
    {
        _ when TextbookSearch.IsAskedFor(request) => false,
        ProofMethod.Ecpp => other.Method != ProofMethod.GoldwasserKilian,
        ProofMethod.GoldwasserKilian =>
            other.Method == request.Method && (other.Cofactor == request.Cofactor || other.Cofactor == CofactorRule.Two),
        _ => true,
    };

    /// <summary>The longest number that the nodes leave without an order or a step; 0 if they are a whole proof.</summary>
    public static long BitsLeft(IEnumerable<ProofNode> nodes) => nodes.Max(node => node.IsOpen ? node.N.GetBitLength() : 0);

    /// <summary>The same for the given steps, from this number down.</summary>
    public long BitsLeft(BigInteger top) => BitsLeft(top, _given);

    public Given? Find(BigInteger n) => _given.GetValueOrDefault(n);

    /// <summary>Takes what the request's method and format allow of another job's tree.</summary>
    public void Add(ProofNode top)
    {
        Dictionary<BigInteger, Given> others = [];
        foreach (ProofNode node in top.Descendants().Where(IsUsable))
        {
            others[node.N] = new Given(node.Order, node.Step);
        }

        bool isFurther = BitsLeft(top.N, others) < BitsLeft(top.N);
        foreach ((BigInteger n, Given other) in others)
        {
            if (Find(n) is not Given known || (other.RestsOn.SequenceEqual(known.RestsOn) ? known.Step is null : isFurther))
            {
                _given[n] = other;
            }
        }
    }

    private static long BitsLeft(BigInteger top, Dictionary<BigInteger, Given> steps)
    {
        long left = 0;
        HashSet<BigInteger> seen = [];
        for (var waiting = new Stack<BigInteger>([top]); waiting.TryPop(out BigInteger n);)
        {
            if (!steps.TryGetValue(n, out Given? given))
            {
                left = Math.Max(left, n > ulong.MaxValue || n == top ? n.GetBitLength() : 0);
            }
            else if (seen.Add(n))
            {
                given.RestsOn.ToList().ForEach(waiting.Push);
            }
        }

        return left;
    }

    private bool IsUsable(ProofNode node) =>
        (node.Step ?? node.Order?.Specimen) is ProofStep step && IsUsable(step)
            && (_request.UsesNeighbours || step is EllipticStep);

    private bool IsUsable(ProofStep step) =>
        FileFormat.Of(_request.Format).CanCarry(step) && !(_request.Safe && step.N == _request.Number)
            && !(step is EllipticStep && _request.RulesOutCurves(step.N));

    /// <summary>An order or a step.</summary>
    public sealed record Given(CmOrder? Order, ProofStep? Step)
    {
        public IReadOnlyList<BigInteger> RestsOn => Step?.RestsOn ?? [Order!.Q];
    }
}
