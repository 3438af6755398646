using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// Finds the bases of an N − 1 step (Pocklington 1914; Lehmer 1927) or the sequences of an N + 1 step (Morrison 1975).
/// Both ask, for each prime q, for an element of a group of order N ∓ 1 that is no q-th power.
/// </summary>
internal sealed class NeighbourSteps(NeighbourPlan plan, ILadderRunner ladders)
{
    /// <summary>Modulo a prime, each try settles each q with a probability of at least 2/3.</summary>
    private const int MaxTries = 100;

    /// <summary>Each branch that runs holds a residue, and a primorial has many thousand primes.</summary>
    private const int ParallelLevels = 6;

    private readonly BigInteger _n = plan.N;
    private readonly bool _isBelow = plan.Side == Neighbour.Below;

    /// <summary>Each at least 2. They are tried before the step's own.</summary>
    public IReadOnlyList<BigInteger> GivenBases { get; init; } = [];

    private int Identity => _isBelow ? 1 : 2;

    /// <summary>Undecided when N behaves like a composite without leaving evidence, or no element turns up.</summary>
    public async ValueTask<StepOrEvidence> FindAsync()
    {
        if (Big.IsSquare(_n))
        {
            return StepOrEvidence.Composite(EvidenceKind.Factor, Big.Sqrt(_n));
        }

        Dictionary<BigInteger, Element> settled = [];
        foreach (Element element in (_isBelow ? Bases() : Sequences()).Take(GivenBases.Count + MaxTries))
        {
            if (await TryElementAsync(element, settled).ConfigureAwait(false) is StepOrEvidence failure)
            {
                return failure;
            }

            if (SufficientPrimes(settled) is BigInteger[] primes)
            {
                return StepOrEvidence.Proved(_isBelow
                    ? new NMinusOneStep(_n, [.. primes.Select(prime => new FactorWithBase(prime, settled[prime].Seed))])
                    : new NPlusOneStep(_n, [.. primes.Select(prime => new FactorWithSequence(prime, settled[prime].P, settled[prime].Q))]));
            }
        }

        return StepOrEvidence.Undecided;
    }

    private BigInteger[]? SufficientPrimes(Dictionary<BigInteger, Element> settled)
    {
        BigInteger[] primes = [.. plan.Primes.Where(settled.ContainsKey)], spares = [.. plan.Spares.Where(settled.ContainsKey)];
        return primes.Length == plan.Primes.Count
            ? primes
            : Enumerable.Range(1, spares.Length).Select(WithSpares).FirstOrDefault(plan.Suffice);

        BigInteger[] WithSpares(int count) => [.. primes, .. spares[..count]];
    }

    /// <summary>Settles the primes that the element suits. Null unless it shows that N is not prime.</summary>
    private async ValueTask<StepOrEvidence?> TryElementAsync(Element element, Dictionary<BigInteger, Element> settled)
    {
        BigInteger[] open = [.. plan.Primes.Concat(plan.Spares).Where(prime => !settled.ContainsKey(prime))];
        BigInteger product = Big.Product(open);
        BigInteger common = await RaiseAsync(element.Seed, Big.DivRem(_n + (int)plan.Side, product).Quotient).ConfigureAwait(false);
        if (await RaiseAsync(common, product).ConfigureAwait(false) != Identity)
        {
            return Exposed(element);
        }

        // Modulo a prime, an element that is no square suits 2. Only a given base can be a square.
        (BigInteger[] suited, BigInteger differences) = await FindSuitedAsync(common, open, ParallelLevels).ConfigureAwait(false);
        if (open.Contains(2) && !suited.Contains(2) && (!_isBelow || Big.Jacobi(element.Seed, _n) < 0))
        {
            return Exposed(element);
        }

        Array.ForEach(suited, prime => settled[prime] = element);
        BigInteger divisor = Big.Gcd(differences, _n);
        return divisor.IsOne ? null : divisor == _n ? StepOrEvidence.Undecided : StepOrEvidence.Composite(EvidenceKind.Factor, divisor);
    }

    // A base that fails Fermat's test or Euler's fails the strong test too.
    private StepOrEvidence Exposed(Element element) =>
        _isBelow ? StepOrEvidence.Composite(EvidenceKind.StrongWitness, element.Seed) : StepOrEvidence.Undecided;

    /// <summary>
    /// The primes for which x, raised to the product of the others, is not the identity, and the product of those
    /// terms' differences from it. Halving the list shares the work.
    /// </summary>
    private async Task<(BigInteger[] Suited, BigInteger Differences)> FindSuitedAsync(BigInteger x, BigInteger[] primes, int parallelLevels)
    {
        if (primes.Length == 1)
        {
            return x == Identity ? ([], 1) : (primes, x - Identity);
        }

        (BigInteger[] first, BigInteger[] second) = (primes[..(primes.Length / 2)], primes[(primes.Length / 2)..]);
        Task<(BigInteger[] Suited, BigInteger Differences)> firstHalf = HalfAsync(first, second);
        if (parallelLevels <= 0)
        {
            await firstHalf.ConfigureAwait(false);
        }

        Task<(BigInteger[] Suited, BigInteger Differences)> secondHalf = HalfAsync(second, first);
        (BigInteger[] Suited, BigInteger Differences)[] halves = await Task.WhenAll(firstHalf, secondHalf).ConfigureAwait(false);
        return ([.. halves[0].Suited, .. halves[1].Suited], Big.MulMod(halves[0].Differences, halves[1].Differences, _n));

        async Task<(BigInteger[], BigInteger)> HalfAsync(BigInteger[] half, BigInteger[] others)
        {
            BigInteger raised = await RaiseAsync(x, Big.Product(others)).ConfigureAwait(false);
            return await FindSuitedAsync(raised, half, parallelLevels - 1).ConfigureAwait(false);
        }
    }

    // V_mn(P, 1) = V_m(V_n(P, 1), 1), so these terms compose as powers do.
    private async ValueTask<BigInteger> RaiseAsync(BigInteger x, BigInteger index) =>
        (await ladders.ClimbAsync(new Ladder(_isBelow ? LadderKind.Power : LadderKind.LucasV, x, index, _n)).ConfigureAwait(false)).Term;

    private IEnumerable<Element> Bases() => GivenBases.Select(a => a % _n).Where(a => a > 1)
        .Concat(SmallPrimes.Between(2, int.MaxValue).Where(a => IsNonResidue(a)).Select(a => (BigInteger)a))
        .Select(a => new Element(a, 0, 0));

    /// <summary>Sequences of one discriminant D. The quotient of their roots is no square when Q is none.</summary>
    private IEnumerable<Element> Sequences()
    {
        int discriminant = 5;
        while (!IsNonResidue(discriminant))
        {
            discriminant = -discriminant - (2 * Math.Sign(discriminant));
        }

        for (long p = 1; ; p += 2)
        {
            long q = ((p * p) - discriminant) / 4;
            if (IsNonResidue(q))
            {
                yield return new Element(LucasSequence.TraceOfRootQuotient(p, q, _n)!.Value, p, q);
            }
        }
    }

    private bool IsNonResidue(long a)
    {
        ladders.Cancellation.ThrowIfCancellationRequested();
        return Big.Jacobi(a, _n) < 0;
    }

    /// <summary>A base, or the trace that stands for the sequence with the parameters P and Q.</summary>
    private sealed record Element(BigInteger Seed, long P, long Q);
}
