using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality.Methods;

/// <summary>Wilson's theorem: N is prime exactly when (N − 1)! ≡ −1.</summary>
internal sealed class WilsonMethod() : TestMethod("wilson")
{
    public override int UsableThreads(TestOptions options, int threads) => threads;

    public override double Seconds(BigInteger n, TestOptions options) => (double)n * SecondsPerFactor(n);

    public override async Task<MethodResult> RunAsync(BigInteger n, TestOptions options, TestRun run)
    {
        var sweep = new Sweep(Name, n, 1, (long)n, SecondsPerFactor(n), (start, end) => new WilsonWork(n, start, end))
        {
            Initial = 1,
            Combine = (left, right) => (long)Words.MulMod((ulong)left, (ulong)right, (ulong)n),
            IsSettledBy = product => product == 0,
        };
        long factorial = await run.SweepAsync(sweep).ConfigureAwait(false);
        return factorial == n - 1
            ? new MethodResult(TestVerdict.Prime, "(N-1)! is -1 modulo N")
            : MethodResult.Fails("(N-1)! is not -1 modulo N", factorial);
    }

    private static double SecondsPerFactor(BigInteger n) => n <= uint.MaxValue ? 5e-9 : 1.2e-8;
}

/// <summary>The product of a range modulo N &lt; 2^63.</summary>
[WorkKind("wilson")]
internal sealed class WilsonWork(BigInteger n, long start, long end) : SweepWork(n, start, end)
{
    public WilsonWork(WireReader reader)
        : this(reader.ReadBig(), reader.ReadLong(), reader.ReadLong())
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override long Execute(IBlobCache cache, CancellationToken cancellation)
    {
        (ulong product, ulong modulus) = (1, (ulong)N);
        for (long factor = Start; factor < End; factor++)
        {
            if ((factor & CancellationMask) == 0)
            {
                cancellation.ThrowIfCancellationRequested();
            }

            product = Words.MulMod(product, (ulong)factor, modulus);
        }

        return (long)product;
    }
}
