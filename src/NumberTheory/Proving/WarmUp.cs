using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>
/// A short proof spends most of its time loading and compiling code, on one core. Another core meanwhile goes through the later parts of
/// a proof with toy numbers, so that their code is ready. The results are thrown away.
/// </summary>
internal static class WarmUp
{
    // 4·CurvePrime = t² + 23v² = t′² + 56v′² = t″² + 47v″², and the towers have a level of degree 3, 2 and 5.
    private const long CurvePrime = 1099511630849;

    private const int MersenneExponent = 127;

    public static void Start() => new Thread(() => RunAsync().Wait()) { IsBackground = true, Name = "downrun warm-up" }.UnsafeStart();

    private static async Task RunAsync()
    {
        var context = new JobContext(new CallingThread(), new MemoryJournal());
        await SearchAsync(context).ConfigureAwait(false);

        CmOrder[] orders = [Order([-23], 1434414), Order([8, -7], 2061114), Order([-47], 2031186)];
        await new CurveBuilding(context, new SavedChecks(context), seed: 0, default).BuildAsync(orders, attempt: 0).ConfigureAwait(false);

        var certificate = new Certificate(CurvePrime, [orders[0].Specimen]);
        CertificateWriter.Write(certificate, CertificateFormat.Json, Stream.Null);
    }

    private static async Task SearchAsync(JobContext context)
    {
        BigInteger prime = (BigInteger.One << MersenneExponent) - 1;
        Capacity capacity = context.Runner.Capacity;
        var plan = new StepModel(prime, capacity, ProofEstimate.LimitsFor(MersenneExponent, climbSeconds: 0, capacity), surcharge: 0);
        var log = new SearchLog(prime, new ProofRows(context.Journal, _ => { }), context.Clock);
        using var search = new OrderSearch(plan, new SearchPlanner().Tune(plan), log, [], context, default);
        await search.RunAsync(patience: 1).ConfigureAwait(false);
    }

    private static CmOrder Order(int[] signedPrimes, long trace)
    {
        var roots = new SquareRootWork(CurvePrime, signedPrimes);
        return new CmOrder(CurvePrime, new Discriminant(signedPrimes), roots.Execute(NoCache.Instance, default), trace, 2);
    }
}
