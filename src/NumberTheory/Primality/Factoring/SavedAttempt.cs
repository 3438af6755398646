using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// One attempt of the <see cref="FactorSchedule"/>. A long one goes in pieces, and saves how far each curve has come, so that a machine
/// with other lanes can go on from there. Its last row stays, since its result may have to wait for earlier attempts.
/// </summary>
internal sealed class SavedAttempt(BigInteger n, int index, JobContext context)
{
    // What the first stage takes for each unit of its bound, in squarings.
    private const double SquaringsPerCurveBound = 18, SquaringsPerPMinus1Bound = 2;

    /// <summary>What a pair of steps takes in the second stage, with its difference.</summary>
    private const double SquaringsPerPair = 1.5;

    /// <summary>What polynomials take for one giant step of one curve, in squarings of a single number.</summary>
    private const double SquaringsPerGiant = 350;

    // Each piece makes its baby steps again. With this many giants for each baby, that adds less than half.
    private const double LeastGiantsPerPairedBaby = 0.1, LeastGiantsPerPolynomialBaby = 4;

    private readonly int _bits = (int)n.GetBitLength();
    private readonly FactorAttempt _attempt = FactorSchedule.At(index, n.GetBitLength());

    public bool IsLong => Seconds > context.WaitingPieceSeconds;

    private bool IsRho => _attempt.Method == FactorMethod.Rho;

    private StageBounds Bounds => _attempt.Bounds;

    private long End => IsRho ? PollardRho.Steps : Bounds.Second;

    private int Curves => _attempt.Method == FactorMethod.Curve ? FactorSchedule.CurvesPerAttempt : 1;

    private int Lanes => Math.Min(Curves, LaneRing.Width);

    private StepPlan Plan => field ??= StepPlan.For(Bounds, new Stretch(Bounds.First, Bounds.Second), _bits);

    private double Seconds => IsRho
        ? PollardRho.Steps * PollardRho.SecondsPerStep(n)
        : ((Bounds.First * FirstStageSeconds(Lanes)) + (Bounds.Second * SecondStageSeconds(Lanes))) * Curves / Lanes;

    /// <summary>The divisor is 0 if it fails.</summary>
    public Task<Split> RunAsync(CancellationToken cancellation) => IsLong
        ? RunInPiecesAsync(cancellation)
        : context.Runner.RunAsync(new FactorAttemptWork(n, index), WorkPriority.Urgent, cancellation);

    private async Task<Split> RunInPiecesAsync(CancellationToken cancellation)
    {
        string key = FormattableString.Invariant($"attempt/{SealedRows.KeyOf(writer => writer.WriteBig(n))}/{index}");
        WireReader? saved = await context.Journal.ReadSealedAsync(key, context.ReportWrongResult).ConfigureAwait(false);
        Split split = saved is null ? Split.None : Split.Read(saved);
        long[] reached = saved?.ReadList(saved.ReadLong) ?? new long[Curves];
        StagePoint[] points = saved?.ReadList(() => StagePoint.Read(saved)) ?? new StagePoint[Curves];
        while (split == Split.None && Array.FindIndex(reached, bound => bound < End) is >= 0 and int first)
        {
            int level = reached.Skip(first).TakeWhile(bound => bound == reached[first]).Count();
            (int count, Stretch stretch) = NextPiece(Math.Min(level, Lanes), reached[first]);
            var work = new AttemptPieceWork(n, index, first, points[first..(first + count)], stretch);
            (split, StagePoint[] moved) = await context.Runner.RunAsync(work, WorkPriority.Urgent, cancellation).ConfigureAwait(false);
            moved.CopyTo(points, first);
            Array.Fill(reached, stretch.UpTo, first, count);
            await context.Journal.WriteSealedAsync(key, writer =>
            {
                split.Write(writer);
                writer.WriteList(reached, writer.WriteLong);
                writer.WriteList(points, point => point.Write(writer));
            }).ConfigureAwait(false);
        }

        return split;
    }

    /// <summary>Polynomials serve one curve at a time, so there a piece takes fewer curves before it takes a shorter stretch.</summary>
    private (int Curves, Stretch Stretch) NextPiece(int lanes, long above)
    {
        double seconds = context.WaitingPieceSeconds;
        if (IsRho)
        {
            double batches = Math.Max(Math.Floor(seconds / PollardRho.SecondsPerStep(n) / PollardRho.StepsPerGcd), 1);
            return (1, StretchOf(batches * PollardRho.StepsPerGcd, End));
        }

        if (above < Bounds.First)
        {
            return (lanes, StretchOf(seconds / FirstStageSeconds(lanes), Bounds.First));
        }

        double fittingCurves = seconds / ((Bounds.Second - above) * SecondStageSeconds(1));
        int curves = Plan.UsesPolynomials ? (int)Math.Clamp(fittingCurves, 1, lanes) : lanes;
        double leastGiants = Plan.BabyCount * (Plan.UsesPolynomials ? LeastGiantsPerPolynomialBaby : LeastGiantsPerPairedBaby);
        return (curves, StretchOf(Math.Max(seconds / SecondStageSeconds(curves), leastGiants * Plan.Stride), Bounds.Second));

        Stretch StretchOf(double length, long end) => new(above, (long)Math.Min(above + Math.Ceiling(length), end));
    }

    /// <summary>For each unit of the bound.</summary>
    private double FirstStageSeconds(int curves) =>
        (_attempt.Method == FactorMethod.Curve ? SquaringsPerCurveBound : SquaringsPerPMinus1Bound) * SecondsPerSquaring(curves);

    /// <inheritdoc cref="FirstStageSeconds"/>
    private double SecondStageSeconds(int curves) => Plan.UsesPolynomials
        ? curves * SquaringsPerGiant * SecondsPerSquaring(1) / Plan.Stride
        : SquaringsPerPair * SecondsPerSquaring(curves) / Math.Log(Bounds.Second);

    private double SecondsPerSquaring(int curves) => QuickRings.Maker.Chooser.SecondsPerSquaring(_bits, curves);
}
