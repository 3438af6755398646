using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Certificates;

/// <summary>The conditions of every kind of step but the elliptic one. None assumes that N is prime.</summary>
internal static class ClassicalConditions
{
    private const string LucasNotZero = "U_(N+1) is not 0 modulo N";

    /// <summary>Null when the step holds, else the condition that fails.</summary>
    /// <param name="climb">Takes a ladder to its top, in exact arithmetic.</param>
    public static string? Check(ProofStep step, Func<Ladder, Rung> climb, CancellationToken cancellation) =>
        CheckAllButPowers(step) ?? CheckPowers(step, climb, cancellation);

    public static string? CheckAllButPowers(ProofStep step) => step switch
    {
        _ when step.N < 3 || step.N.IsEven => "N is not an odd number above 1",
        NMinusOneStep => SizeConditions.FactoredPart(step.N - 1, step.RestsOn) is BigInteger f
            ? SizeConditions.CheckNMinusOne(step.N, f)
            : "the factors are not distinct divisors of N - 1",
        NPlusOneStep plus => SizeConditions.FactoredPart(step.N + 1, step.RestsOn) is BigInteger f
            ? SizeConditions.CheckNPlusOne(step.N, f) ?? CheckSequences(plus)
            : "the factors are not distinct divisors of N + 1",
        ProthStep when !SpecialForm.Of(step.N, 1).IsProth => "N is not k*2^n + 1 with k < 2^n",
        PepinStep when !SpecialForm.Of(step.N, 1).IsFermat => "N is not 2^(2^n) + 1 with n >= 1",
        LucasLehmerStep when !SpecialForm.Of(step.N, -1).IsMersenne => "N is not 2^p - 1 with odd p >= 3",
        RieselStep when !SpecialForm.Of(step.N, -1).IsRiesel => "N is not k*2^n - 1 with k < 2^n and n >= 2",
        RieselStep riesel when Big.Jacobi(riesel.P - 2, step.N) != 1 => "the Jacobi symbol (P - 2 | N) is not 1",
        RieselStep riesel when Big.Jacobi(riesel.P + 2, step.N) != -1 => "the Jacobi symbol (P + 2 | N) is not -1",
        _ => null,
    };

    private static string? CheckPowers(ProofStep step, Func<Ladder, Rung> climb, CancellationToken cancellation) => step switch
    {
        NMinusOneStep minus => CheckBases(minus, climb),
        NPlusOneStep plus => CheckTraces(plus, climb) ?? CheckModuloSquares(plus, cancellation),
        ProthStep proth => CheckEuler(step.N, proth.Base, climb),
        PepinStep => CheckEuler(step.N, 3, climb),
        LucasLehmerStep => CheckSquaringEndsAtZero(step.N, 4, climb),
        RieselStep riesel => CheckSquaringEndsAtZero(step.N, riesel.P, climb),
        _ => throw new ArgumentException($"{step.GetType().Name} is no classical step.", nameof(step)),
    };

    private static string? CheckEuler(BigInteger n, BigInteger a, Func<Ladder, Rung> climb) =>
        climb(new Ladder(LadderKind.Power, Big.Mod(a, n), n >> 1, n)).Term == n - 1 ? null : "a^((N-1)/2) is not -1 modulo N";

    private static string? CheckSquaringEndsAtZero(BigInteger n, BigInteger p, Func<Ladder, Rung> climb) =>
        climb(new Ladder(LadderKind.LucasV, Big.Mod(p, n), (n + 1) >> 2, n)).Term.IsZero
            ? null
            : "the sequence s -> s^2 - 2 does not end at 0";

    private static string? CheckBases(NMinusOneStep step, Func<Ladder, Rung> climb)
    {
        BigInteger n = step.N;
        var group = new OrderTest(n, n - 1, 1, (x, exponent) => climb(new Ladder(LadderKind.Power, x, exponent, n)).Term)
        {
            NotIdentity = "a^(N-1) is not 1 modulo N",
            NotUnit = "a^((N-1)/q) - 1 is not prime to N",
        };
        return group.Check(step.Factors.Select(factor => (Big.Mod(factor.Base, n), factor.Prime)));
    }

    // V_k(P′, 1) − 2 is D·U_k(P, Q)²/Q^k, where D and Q are units, and those V compose like powers.
    private static string? CheckTraces(NPlusOneStep step, Func<Ladder, Rung> climb)
    {
        BigInteger n = step.N;
        var group = new OrderTest(n, n + 1, 2, (x, index) => climb(new Ladder(LadderKind.LucasV, x, index, n)).Term)
        {
            NotIdentity = LucasNotZero,
            NotUnit = "U_((N+1)/q) is not prime to N",
        };
        return group.Check(step.Factors.Select(factor => (LucasSequence.TraceOfRootQuotient(factor.P, factor.Q, n)!.Value, factor.Prime)));
    }

    // The traces show that N divides the square of U_(N+1), which is less than the condition if a prime's square divides N.
    // The theorem needs it only modulo each prime.
    // So where the step's factors are known to be prime, N is too, and nothing is left to show.
    private static string? CheckModuloSquares(NPlusOneStep step, CancellationToken cancellation)
    {
        BigInteger n = step.N;
        bool holds = step.Factors.All(factor => SmallPrimes.IsSmallPrime(factor.Prime))
            || step.Factors.Select(factor => (P: factor.P % n, Q: factor.Q % n)).Distinct()
                .All(sequence => LucasSequence.Terms(sequence.P, sequence.Q, n + 1, n, cancellation).U.IsZero);
        return holds ? null : LucasNotZero;
    }

    private static string? CheckSequences(NPlusOneStep step)
    {
        BigInteger[] discriminants =
            [.. step.Factors.Select(factor => Big.Mod(Big.Multiply(factor.P, factor.P) - (4 * factor.Q), step.N)).Distinct().Take(2)];
        return discriminants.Length != 1 ? "the sequences do not share one discriminant"
            : Big.Jacobi(discriminants[0], step.N) != -1 ? "the Jacobi symbol (P^2 - 4Q | N) is not -1"
            : step.Factors.Any(factor => !Big.Gcd(factor.Q, step.N).IsOne) ? "Q is not prime to N"
            : null;
    }
}
