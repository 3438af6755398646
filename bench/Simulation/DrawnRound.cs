using System.Diagnostics;
using Downrun.NumberTheory.Proving.Ecpp;

namespace Downrun.Bench.Simulation;

/// <summary>
/// One band's Cornacchia, by chance. The real listing finds every discriminant, and each is solved with its true probability, one in its
/// classes per genus. Only those get their class numbers, and a sample of the rest, which tells how many are tried and what listing
/// them takes.
/// </summary>
internal sealed class DrawnRound : DiscriminantListing
{
    /// <summary>About this many of a round's discriminants are judged for the sample.</summary>
    private const int SampleSize = 300;

    private readonly Random _random;
    private readonly int[] _considered;
    private readonly List<Offer>[] _solved;
    private int _seen;
    private double _sampleWeight;
    private double _offeredWeight;
    private double _sampleSeconds;

    public DrawnRound(CornacchiaWork work, Random random)
        : base(work.SignedPrimes, work.Slice with { Index = 0, Count = 1 }, work.Costs, default)
    {
        _random = random;
        _considered = new int[work.Slice.Count];
        _solved = [.. _considered.Select(_ => new List<Offer>())];
        long start = Stopwatch.GetTimestamp();
        List();
        WalkSeconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>What going through all products took, which the slices share.</summary>
    public double WalkSeconds { get; }

    public IReadOnlyList<Offer> SolvedIn(int slice) => _solved[slice];

    /// <summary>How many discriminants the slice tries.</summary>
    public double TriedIn(int slice) => _sampleWeight == 0 ? 0 : _considered[slice] * _offeredWeight / _sampleWeight;

    /// <summary>What judging the slice's products takes.</summary>
    public double JudgingSecondsIn(int slice) => _sampleWeight == 0 ? 0 : _considered[slice] * _sampleSeconds / _sampleWeight;

    protected override void Consider(in EulerProduct product, double estimate, int length, bool hasOldPrimes)
    {
        int slice = Stem % _considered.Length;
        _considered[slice]++;
        double sampleChance = Math.Min(1, (double)SampleSize / 4 / ++_seen);
        bool isSampled = _random.NextDouble() < sampleChance, isSolved = _random.NextDouble() * Math.Max(1, Math.Round(estimate)) < 1;
        if (!isSampled && !isSolved)
        {
            return;
        }

        long start = Stopwatch.GetTimestamp();
        Offer? offer = Judge(product, estimate, length, hasOldPrimes);
        if (isSampled)
        {
            // A thread that was descheduled meanwhile must not count for thousands of others.
            const double LongestJudging = 1e-4;
            _sampleSeconds += Math.Min(LongestJudging, Stopwatch.GetElapsedTime(start).TotalSeconds) / sampleChance;
            _sampleWeight += 1 / sampleChance;
            _offeredWeight += offer is null ? 0 : 1 / sampleChance;
        }

        if (isSolved && offer is not null)
        {
            _solved[slice].Add(offer);
        }
    }
}
