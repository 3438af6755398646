using System.Buffers.Binary;
using System.Security.Cryptography;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.PointCounting.Seeking;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>One step of Goldwasser and Kilian (1986): random curves are counted until one has an order s·q with q prime.</summary>
internal static class GoldwasserKilianSearch
{
    private const int MostPoints = 32;

    /// <summary>In a smaller field, a quarter of an order may never be large enough for q.</summary>
    private const int LeastBitsForCofactorFour = 16;

    /// <summary>Why the chosen counter cannot finish on this number; null if it can.</summary>
    public static string? Refusal(ProofRequest request)
    {
        long bits = request.Number.GetBitLength();
        int limit = CountLimits.MostBits(MethodOf(request), isPrimeField: true);
        string able = bits <= CountLimits.MostBits(CountMethod.Sea, isPrimeField: true) ? "--counter sea" : "--method ecpp";
        return bits <= limit
            ? null
            : $"Goldwasser-Kilian with this counter cannot finish on {bits} bits (its limit is {limit}); {able} can";
    }

    /// <summary>For n ≥ 41; null if n is composite. Each <paramref name="attempt"/> draws other curves.</summary>
    public static async Task<EllipticStep?> FindStepAsync(
        BigInteger n, ProofRequest request, int attempt, JobContext context, CancellationToken cancellation)
    {
        if (Screening.Run(n, cancellation) is not null)
        {
            return null;
        }

        ulong seed = SeedOf(n, request, attempt);
        WantedOrder wanted = request.Cofactor == CofactorRule.Two ? WantedOrder.TwicePrime : WantedOrder.Any;
        bool wantsFour = wanted == WantedOrder.Any && n.GetBitLength() >= LeastBitsForCofactorFour;
        var search = new CurveSearch(n, wanted, MethodOf(request), context, $"gk-v2-{seed:x16}");
        EllipticStep? step = await search.FindAsync(EvenCurves(n, wantsFour, seed), TakeAsync, cancellation).ConfigureAwait(false);
        await search.ForgetAsync().ConfigureAwait(false);
        return step;

        async Task<EllipticStep?> TakeAsync(CountedCurve counted)
        {
            // The twist's order is a second chance at no cost; the published algorithm does not take it.
            int[] sides = wanted == WantedOrder.TwicePrime ? [1] : [1, -1];
            EllipticStep?[] steps = await Task.WhenAll(sides.Select(side => TrySideAsync(counted, side))).ConfigureAwait(false);
            return steps.MinBy(found => found?.Q ?? n);
        }

        async Task<EllipticStep?> TrySideAsync(CountedCurve counted, int side)
        {
            BigInteger order = n + 1 - (side * counted.Trace);
            BigInteger q = wanted == WantedOrder.TwicePrime
                ? order / 2
                : await context.Runner.RunAsync(new LargePrimeWork(n, order), WorkPriority.Urgent, cancellation).ConfigureAwait(false);
            return CurveConditions.IsLargeEnough(n, q)
                ? WithPoint(counted.Curve, side, order / q, q, request.Cofactor, new SeededRandom(~seed))
                : null;
        }
    }

    public static CountMethod MethodOf(ProofRequest request) => request.Counter switch
    {
        CurveCounter.Schoof => CountMethod.Schoof,
        CurveCounter.Sea => CountMethod.Sea,
        _ => CountMethod.Auto,
    };

    private static ulong SeedOf(BigInteger n, ProofRequest request, int attempt) =>
        BinaryPrimitives.ReadUInt64LittleEndian(SHA256.HashData(WireWriter.Encode(writer =>
        {
            writer.WriteBig(n);
            writer.WriteLong((long)(request.Seed ?? 0));
            writer.WriteInt(attempt);
        })));

    /// <summary>
    /// Random curves y² = (x − e)(x² + ex + c) whose quadratic has no root. The one point of order 2 can be halved exactly when
    /// the cubic's slope at e is a square, so a Jacobi symbol decides whether 4 divides the order, and the twist's too.
    /// </summary>
    private static IEnumerable<CurveEquation> EvenCurves(BigInteger n, bool wantsFour, ulong seed)
    {
        var random = new SeededRandom(seed);
        while (true)
        {
            BigInteger e = random.Below(n), c = random.Below(n);
            BigInteger discriminant = Big.Mod((e * e) - (4 * c), n), slope = Big.Mod((2 * e * e) + c, n);
            if (Big.Jacobi(discriminant, n) == -1 && Big.Jacobi(slope, n) == (wantsFour ? 1 : -1))
            {
                yield return new CurveEquation(n, Big.Mod(c - (e * e), n), Big.Mod(-e * c, n));
            }
        }
    }

    private static EllipticStep? WithPoint(
        CurveEquation equation, int side, BigInteger s, BigInteger q, CofactorRule rule, SeededRandom random)
    {
        Curve curve = equation.ToCurve();
        for (int tried = 0; tried < MostPoints; tried++)
        {
            (Curve model, AffinePoint point) = curve.RandomPoint(side, random);
            if (model.Multiply(point, s) is AffinePoint multiple)
            {
                // Goldwasser and Kilian's own verifier takes the point of order q, and knows no cofactor.
                (Element x, Element y) = rule == CofactorRule.Two ? multiple : point;
                return new EllipticStep(equation.P, s, q, model.A.ToInteger(), model.B.ToInteger(), x.ToInteger(), y.ToInteger());
            }
        }

        return null;
    }
}
