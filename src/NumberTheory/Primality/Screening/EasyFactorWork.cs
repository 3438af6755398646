using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary><see cref="Screening.FindEasyFactor"/> on a worker: the factor, or 0.</summary>
[WorkKind("easy-factor")]
internal sealed class EasyFactorWork(BigInteger n) : DivisorWork
{
    public const string Stage = "looking for a small factor or a perfect power";

    public EasyFactorWork(WireReader reader)
        : this(reader.ReadBig())
    {
    }

    public static async Task<BigInteger?> FindAsync(BigInteger n, TestRun run) =>
        ProperDivisor(await run.ComputeAsync(new EasyFactorWork(n), n.GetBitLength() * 1e-7).ConfigureAwait(false), n);

    /// <summary>The same as a stage of its own, since a million digits take many seconds.</summary>
    public static Task<BigInteger?> FindAsync(BigInteger n, JobContext context, CancellationToken cancellation)
    {
        var run = new TestRun(context, cancellation);
        run.BeginStage(Stage, 0);
        return FindAsync(n, run);
    }

    public override BigInteger Execute(IBlobCache cache, CancellationToken cancellation) => Screening.FindEasyFactor(n, cancellation) ?? 0;

    public override void Write(WireWriter writer) => writer.WriteBig(n);
}
