using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>
/// One step of Goldwasser and Kilian (1986) or of Atkin and Morain (1993), found as the papers describe it: one curve or one
/// discriminant at a time. It depends on the number and the request alone, so running it again shows how the step was found.
/// </summary>
/// <param name="n">A probable prime above <see cref="LeastChainEnd"/>.</param>
/// <param name="avoided">Numbers that the descent has come back from.</param>
internal sealed class TextbookSearch(BigInteger n, ProofRequest request, IReadOnlyList<BigInteger> avoided, CancellationToken cancellation)
{
    /// <summary>No curve modulo 13 has an order s·q with s above 1 and a prime q that is large enough.</summary>
    public const int LeastChainEnd = 13;

    // Up to these sizes a step takes seconds at most.
    private const int MostBitsByDiscriminants = 256;
    private const int MostBitsByRandomCurves = 64;

    // Up to these a whole proof by random curves takes about a second. A named counter is slower, as no count is cut short here.
    private const int MostBitsUnasked = 32;
    private const int MostBitsUnaskedWithCounter = 20;

    // Each is hundreds of times what a prime needs on average, and ends the search if n is none.
    private const int MostCurves = 100_000;
    private const int MostPoints = 1000;
    private const int LargestMagnitude = 1 << 26;

    private readonly SearchRecord _record = new(n);
    private readonly GaloisField _field = GaloisField.Prime(n);
    private readonly SeededRandom _random = new(new SeededRandom(request.Seed ?? 0).Next() ^ (ulong)(n & ulong.MaxValue));

    /// <summary>Whether the request's small numbers get their steps this way.</summary>
    public static bool IsAskedFor(ProofRequest request) => request.Method switch
    {
        ProofMethod.Ecpp => request.DownTo is not null || request.Cofactor == CofactorRule.Two,
        ProofMethod.GoldwasserKilian => request.DownTo is not null
            || request.Number.GetBitLength() <= (request.Counter == CurveCounter.Auto ? MostBitsUnasked : MostBitsUnaskedWithCounter),
        _ => false,
    };

    public static bool Takes(ProofRequest request, BigInteger n) =>
        IsAskedFor(request) && n.GetBitLength() <= (request.Method == ProofMethod.Ecpp ? MostBitsByDiscriminants : MostBitsByRandomCurves);

    /// <summary>Why the request's options do not go together; null if they do.</summary>
    public static string? Refusal(ProofRequest request) => request switch
    {
        { Method: ProofMethod.Ecpp, Cofactor: CofactorRule.Two } when !Takes(request, request.Number) =>
            $"ecpp takes --cofactor two up to {MostBitsByDiscriminants} bits, and this number has {request.Number.GetBitLength()}",
        { DownTo: null } => null,
        { Method: not (ProofMethod.Ecpp or ProofMethod.GoldwasserKilian) } => "--down-to needs --method gk or ecpp",
        { DownTo: < LeastChainEnd } => $"--down-to takes a number from {LeastChainEnd} up, since no curve leads down from there",
        { Safe: true } or { KnownSteps.Count: > 0 } or { Outline.Count: > 0 } => "--down-to goes with neither --safe nor --from",
        _ => null,
    };

    /// <summary>The record has neither a step nor an order if the search failed.</summary>
    public async Task<SearchRecord> RunAsync(IWorkRunner runner)
    {
        if (request.Method == ProofMethod.GoldwasserKilian)
        {
            await TryCurvesAsync(runner).ConfigureAwait(false);
        }
        else
        {
            TryDiscriminants();
        }

        return _record;
    }

    /// <summary>Whether −magnitude is the discriminant of a field.</summary>
    private static bool IsFundamental(int magnitude)
    {
        bool hasNoOddSquare = magnitude % 4 == 3 || magnitude % 16 is 4 or 8;
        for (int odd = 3; hasNoOddSquare && odd * odd <= magnitude; odd += 2)
        {
            hasNoOddSquare = magnitude % (odd * odd) != 0;
        }

        return hasNoOddSquare;
    }

    private async Task TryCurvesAsync(IWorkRunner runner)
    {
        while (_record.Curves.Count < MostCurves)
        {
            var curve = new WeierstrassCurve(_field.Random(_random), _field.Random(_random));
            OrderSplit? split = curve.Discriminant.IsZero
                ? null
                : Split(await OrderCensus.CountAsync(curve, GoldwasserKilianSearch.MethodOf(request), runner, cancellation)
                    .ConfigureAwait(false));
            _record.Curves.Add(new CurveTrial(curve, split));
            if (split?.Fault == OrderFault.None)
            {
                TryPoints(curve, split);
                return;
            }
        }
    }

    private void TryDiscriminants()
    {
        foreach (int magnitude in Enumerable.Range(1, (int)BigInteger.Min(4 * n, LargestMagnitude)).Where(IsFundamental))
        {
            cancellation.ThrowIfCancellationRequested();
            NormSolution? solution = NormSolution.Find(n, -magnitude, cancellation);
            OrderSplit[] splits = Array.ConvertAll(solution?.Orders ?? [], Split);
            _record.Discriminants.Add(new DiscriminantTrial(-magnitude, solution, splits));
            if (splits.Where(split => split.Fault == OrderFault.None).MinBy(split => split.Q) is OrderSplit best)
            {
                BuildCurve(solution!, best);
                return;
            }
        }
    }

    private void BuildCurve(NormSolution solution, OrderSplit split)
    {
        Discriminant discriminant = Discriminant.OfField(-solution.D)!;
        if (!HilbertPolynomial.IsShort(discriminant))
        {
            _record.Order = solution.ToCmOrder(split.Order, split.S, cancellation);
            return;
        }

        if (CmConstruction.FromPolynomial(solution, discriminant, cancellation) is Twists twists)
        {
            TryPoints(twists.WithOrder(split.Order), split);
        }
    }

    private void TryPoints(WeierstrassCurve curve, OrderSplit split)
    {
        while (_record.Step is null && _record.Points.Count < MostPoints)
        {
            var trial = new PointTrial(new PointLift(new CurveModel(curve), _field.Random(_random), cancellation), null);
            trial = trial with { Multiple = curve.Multiply(trial.Point, split.S, cancellation) };
            _record.Points.Add(trial);
            if (trial.Multiple is not null)
            {
                // Goldwasser and Kilian's own verifier takes the point of order q, and knows no cofactor.
                WeierstrassPoint point = request.Cofactor == CofactorRule.Two ? trial.Multiple : trial.Point!;
                _record.Step = new EllipticStep(n, split.S, split.Q, curve.A4.Index, curve.A6.Index, point.X.Index, point.Y.Index);
            }
        }
    }

    private OrderSplit Split(BigInteger order) => OrderSplit.Of(order, n, request, avoided, cancellation);
}
