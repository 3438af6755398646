using System.Text;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Jobs;

/// <summary>Small jobs on a slow machine stand for large ones: they are cut into short pieces, and take minutes by its clock.</summary>
[Trait("Category", "Thorough")]
public class KillTests
{
    private const double MostLostSeconds = 20;

    /// <summary>Long enough to show a loss of twice the bound.</summary>
    private const double LifeSeconds = 45;

    private static readonly Dictionary<string, Row> Rows = new()
    {
        ["a proof by curves"] = new(Parse("proof", "number=10^249+1291", "method=ecpp"), 100),
        ["a proof of a special form"] = new(Parse("proof", "number=2^9689-1"), 50),
        ["a proof from N - 1"] = new(Parse("proof", "number=872!+1"), 50),
        ["a count"] = new(Parse("count", "p=2^256-189", "a=2", "b=3"), 75) { MostKills = 2 },
        ["a search with proofs"] = new(Parse("search", "form=10^59+k", "range=k=1..9000", "prove="), 150),
        ["a search of long tests"] = new(Parse("search", "form=3*2^n+1", "range=n=12000..12100"), 200),
        ["a factoring by rho"] = new(Factoring, 300) { PieceSeconds = 3e-3, MostKills = 1 },
        ["a factoring by p - 1"] = new(Factoring, 3500) { Saved = FailedUpTo(20, curves: false), PieceSeconds = 0.03, MostKills = 2 },
        ["a factoring by curves"] = new(Factoring, 500) { Saved = FailedUpTo(25, curves: true), PieceSeconds = 0.03, MostKills = 3 },
        ["a factoring with proofs"] = new(Parse("factor", "number=(2^9689-1)*(2^9941-1)", "factors=2^9689-1"), 200),
        ["a test"] = new(Parse("test", "number=2^9689-1", "method=lucas-lehmer"), 25),
        ["short tests behind a long one"] = new(ListOfTests(), 8000) { PieceSeconds = 0.15, MostKills = 2 },
        ["a vetting"] = new(Parse("vet", "curve=P-521"), 60),
        ["a verification"] = new(Parse("verify", $"certificate={Mersenne(9689)}"), 25),
        ["a group"] = new(Parse("group", "bits=768", "seed=a"), 300),
        ["a curve"] = new(Parse("curve", "p=2^160-47", "a=-3", "seed=a"), 900) { MostKills = 3 },
    };

    public static TheoryData<string> Names => [.. Rows.Keys];

    private static FactorJob Factoring =>
        FactorJob.Of("nextprime(10^40)*nextprime(10^41)", FactorRequest.MostSeconds, format: null);

    [Fact]
    public void Each_kind_has_a_row() =>
        Assert.Equal(JobKinds.All.Select(kind => kind.Name).Order(), Rows.Values.Select(row => row.Job.Kind.Name).Distinct().Order());

    [Theory]
    [MemberData(nameof(Names))]
    public async Task A_kill_loses_at_most_20_seconds_a_thread(string name)
    {
        Row row = Rows[name];
        (KeyValuePair<string, byte[]>[] saved, HashSet<string> computed, int kills) = (row.Saved, [], 0);
        for (; saved is not null && kills < row.MostKills; kills += saved is null ? 0 : 1)
        {
            var process = new DoomedProcess(saved, computed, row.SafePointsPerSecond);
            saved = await process.LiveAsync(row.Job, row.PieceSeconds, LifeSeconds);
            Assert.InRange(process.LongestUnsavedSeconds, 0, MostLostSeconds);
            Assert.InRange(process.RepeatedSeconds, 0, MostLostSeconds);
        }

        Assert.NotEqual(0, kills);
    }

    private static Job Parse(string kind, params string[] fields) => JobKinds.Find(kind).Parse(
        new JobFields(fields.Select(field => field.Split('=', 2)).ToDictionary(pair => pair[0], pair => pair[1..])), default);

    private static TestJob ListOfTests()
    {
        IEnumerable<BigInteger> numbers = Enumerable.Range(0, 400).Select(k => BigInteger.Pow(10, 1000) + (2 * k) + 1);
        var planner = new TestPlanner(TestPlanner.Choices.Single(choice => choice.Name == "fermat").Value, new() { Bases = [3] }, 2);
        return new TestJob(planner.RequestFor(
            [.. numbers.Prepend(BigInteger.Pow(10, 20_000) + 1).Select(n => planner.Plan(new InputNumber(null, n)))]));
    }

    private static string Mersenne(int exponent)
    {
        BigInteger n = (BigInteger.One << exponent) - 1;
        using var text = new MemoryStream();
        CertificateWriter.Write(n, [new LucasLehmerStep(n)], CertificateFormat.Json, text);
        return Encoding.UTF8.GetString(text.ToArray());
    }

    /// <summary>A factoring that has come to the p - 1 for factors of that size, or to the curves after it.</summary>
    private static KeyValuePair<string, byte[]>[] FailedUpTo(int digits, bool curves)
    {
        int attempts = Enumerable.Range(1, int.MaxValue).First(index => FactorSchedule.DigitsAt(index) == digits) + (curves ? 1 : 0);
        var journal = new MemoryJournal();
        var whole = new FactorPart(Factoring.Request.Number, 1, default) { State = PartState.Composite, Attempts = attempts };
        journal.WriteSealedAsync("parts", writer =>
        {
            FactorParts.Write(writer, [whole]);
            writer.WriteLong(0);
        });
        return journal.Snapshot();
    }

    /// <param name="SafePointsPerSecond">The speed of a thread, so low that the job is killed several times.</param>
    private sealed record Row(Job Job, double SafePointsPerSecond)
    {
        public double PieceSeconds { get; init; } = 1e-3;

        /// <summary>A job that has not ended by then is left.</summary>
        public int MostKills { get; init; } = 6;

        public KeyValuePair<string, byte[]>[] Saved { get; init; } = [];
    }
}
