using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>
/// Seeks a probable prime q in the order of a curve modulo n that a step can rest on; 0 if none turns up. A count is so expensive
/// that Lenstra's method repays: larger factors make an order more likely to leave a prime, and the step longer.
/// </summary>
[WorkKind("gk-large-prime")]
internal sealed class LargePrimeWork(BigInteger n, BigInteger order) : ComputeItem<BigInteger>
{
    private const int TrialBits = 16;

    /// <summary>
    /// The first bounds of all attempts add up to this times the cube of the length. That is about a tenth of a count at any size.
    /// It is no time, so that a seed repeats its proof.
    /// </summary>
    private const double EffortPerCubedBit = 0.0004;

    public LargePrimeWork(WireReader reader)
        : this(reader.ReadBig(), reader.ReadBig())
    {
    }

    public override WorkRole Role => WorkRole.Factoring;

    public override BigInteger Execute(IBlobCache cache, CancellationToken cancellation)
    {
        // The bound stays below √n, so that it leaves q alone.
        long bits = n.GetBitLength();
        BigInteger rest = order / SmoothParts.Compute([order], 1L << (int)Math.Min((bits - 1) / 2, TrialBits), cancellation)[0];
        Queue<int> attempts = new(Attempts(bits));
        while (CurveConditions.IsLargeEnough(n, rest))
        {
            if (Screening.Run(rest, cancellation) is null)
            {
                return rest;
            }

            rest = LargerPart(rest, attempts, cache, cancellation);
        }

        return 0;
    }

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteBig(order);
    }

    public override void WriteResult(WireWriter writer, BigInteger result) => writer.WriteBig(result);

    public override BigInteger ReadResult(WireReader reader) => reader.ReadBig();

    // Their places in the schedule. Rho and p − 1 use one lane, and so find less for their time.
    private static IEnumerable<int> Attempts(long bits)
    {
        double effort = EffortPerCubedBit * bits * bits * bits;
        for (int index = 1; FactorSchedule.At(index, bits) is { Method: not FactorMethod.Rho } attempt && effort > 0; index++)
        {
            if (attempt.Method == FactorMethod.Curve)
            {
                effort -= attempt.Bounds.First;
                yield return index;
            }
        }
    }

    // 1 if the attempts run out. One that succeeds stays in the queue, since its other curves may find more.
    private static BigInteger LargerPart(BigInteger composite, Queue<int> attempts, IBlobCache cache, CancellationToken cancellation)
    {
        for (; attempts.TryPeek(out int index); attempts.Dequeue())
        {
            BigInteger divisor = new FactorAttemptWork(composite, index).Execute(cache, cancellation).Divisor;
            if (divisor > 1 && divisor < composite)
            {
                return BigInteger.Max(divisor, composite / divisor);
            }
        }

        return 1;
    }
}
