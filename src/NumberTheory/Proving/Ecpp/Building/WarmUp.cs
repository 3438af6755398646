using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>
/// A short proof spends most of its time loading and compiling code, on one core. Building three toy curves on another
/// meanwhile readies the second half of that code. The results are thrown away.
/// </summary>
internal static class WarmUp
{
    // 4·Prime = t² + 23v² = t′² + 56v′² = t″² + 47v″², and the towers have a level of degree 3, 2 and 5.
    private const long Prime = 1099511630849;

    public static void Start() => new Thread(Run) { IsBackground = true, Name = "downrun warm-up" }.UnsafeStart();

    private static void Run()
    {
        CmOrder[] orders = [Order([-23], 1434414), Order([8, -7], 2061114), Order([-47], 2031186)];
        ClassTower[] towers = Array.ConvertAll(orders, order => Execute(new ClassTowerWork(order.Discriminant, plain: false)));
        var climb = new TowerRootWork(orders, towers);
        _ = climb.ExpectedSeconds;
        ProofStep[] steps = [.. Execute(new TwistWork(orders, Execute(climb), 0, 0)).Select(twists => twists[0])];
        Execute(new StepCheckWork(steps));
    }

    private static TResult Execute<TResult>(ComputeItem<TResult> item) => item.Execute(NoCache.Instance, default);

    private static CmOrder Order(int[] signedPrimes, long trace) =>
        new(Prime, new Discriminant(signedPrimes), new SquareRootWork(Prime, signedPrimes).Execute(NoCache.Instance, default), trace, 2);
}
