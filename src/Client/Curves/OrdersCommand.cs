using System.CommandLine;
using System.Globalization;
using Downrun.Client.Counting;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving.Textbook;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Curves;

/// <summary><c>curve orders</c>.</summary>
internal static class OrdersCommand
{
    // Each order has a row up to p = 241, and the bars fit 80 columns.
    private const int MostRows = 64;
    private const int LongestBar = 40;

    private static readonly Option<string> Sample = new("--sample") { HelpName = "N", Description = "Count N random pairs, and not all." };
    private static readonly Option<string> Seed = new("--seed") { HelpName = "S", Description = "Draw another sample." };

    public static Command Create()
    {
        var command = new Command("orders", "Show how many pairs (a, b) give a curve of each order.")
        {
            CurveOptions.Prime, Sample, Seed, SharedOptions.Json, SharedOptions.Threads,
        };
        command.SetAction(RunAsync);
        return command.WithExamples("downrun curve orders --p 107", "downrun curve orders --p '10^12+39' --sample 1000");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        BigInteger p = CurveOptions.ReadPrime(parsed, cancellation);
        SortedDictionary<BigInteger, long> census = await TakeCensusAsync(parsed, p, cancellation);
        if (!parsed.GetValue(SharedOptions.Json))
        {
            PrintHistogram(p, census);
            PrintShare(census, cancellation);
            return ExitCode.Success;
        }

        foreach ((BigInteger order, long curves) in census)
        {
            JsonLine.Print(json =>
            {
                json.WriteBig("order", order);
                json.WriteBig("curves", curves);
            });
        }

        return ExitCode.Success;
    }

    private static async Task<SortedDictionary<BigInteger, long>> TakeCensusAsync(
        ParseResult parsed, BigInteger p, CancellationToken cancellation)
    {
        ulong? seed = (ulong?)parsed.Integer(Seed, 0, ulong.MaxValue);
        if ((int?)parsed.Integer(Sample, 1, OrderCensus.MostSamples) is not int samples)
        {
            CountLimits.Require(seed is null, "--seed needs --sample");
            CountLimits.Require(p <= OrderCensus.LargestWholeField, $"a p above {OrderCensus.LargestWholeField:N0} needs --sample N");
            return OrderCensus.Whole((int)p, cancellation);
        }

        var field = GaloisField.Prime(p);
        CountLimits.CheckReach(new CountRequest(CurveEquation.Of(OrderCensus.RandomCurves(field, 0).First())), cancellation);
        using var runner = new LocalRunner(parsed.ThreadCount());
        using var progress = new ProgressDisplay(parsed);
        var context = new JobContext(runner, new MemoryJournal()) { Report = progress.Report };
        return await OrderCensus.SampleAsync(field, samples, seed ?? 0, context, cancellation);
    }

    private static void PrintHistogram(BigInteger p, SortedDictionary<BigInteger, long> census)
    {
        BigInteger reach = Big.Sqrt(4 * p), least = p + 1 - reach, width = (2 * reach / MostRows) + 1;
        long[] rows = new long[(int)(2 * reach / width) + 1];
        foreach ((BigInteger order, long curves) in census)
        {
            rows[(int)((order - least) / width)] += curves;
        }

        string Label(int row) => Display.Digits(least + (row * width));
        (string orderTitle, string curvesTitle) = (width.IsOne ? "order" : "orders from", "curves");
        int labelWidth = Math.Max(Label(rows.Length - 1).Length, orderTitle.Length);
        int countWidth = Math.Max(Display.Digits(rows.Max()).Length, curvesTitle.Length);
        Terminal.VerbatimResult($"{orderTitle.PadLeft(labelWidth)}  {curvesTitle.PadLeft(countWidth)}");
        foreach ((int row, long curves) in rows.Index())
        {
            string bar = new('#', (int)Math.Ceiling((double)LongestBar * curves / rows.Max()));
            Terminal.VerbatimResult($"{Label(row).PadLeft(labelWidth)}  {Display.Digits(curves).PadLeft(countWidth)}  {bar}".TrimEnd());
        }
    }

    private static void PrintShare(SortedDictionary<BigInteger, long> census, CancellationToken cancellation)
    {
        bool IsTwicePrime(BigInteger order) => order.IsEven && order > 2 && Screening.Run(order / 2, cancellation) is null;
        long all = census.Values.Sum(), suited = census.Where(entry => IsTwicePrime(entry.Key)).Sum(entry => entry.Value);
        string prime = census.Keys.Last() / 2 > ulong.MaxValue ? "probable prime" : "prime";
        Terminal.Result(string.Create(
            CultureInfo.InvariantCulture,
            $"The order is twice a {prime} for {suited:N0} of {Display.Count(all, "curve")}, or {100.0 * suited / all:0.0}%."));
    }
}
