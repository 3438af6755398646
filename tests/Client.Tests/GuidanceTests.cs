using System.CommandLine;
using Downrun.Client.Commands;
using Downrun.Client.Jobs;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Tests;

/// <summary>What the console tells a user who does not know it yet.</summary>
public sealed class GuidanceTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    public void Help_before_a_command_is_that_commands_help()
    {
        Assert.Equal(_console.Run("prove", "--help"), _console.Run("help", "prove"));
        Assert.Equal(_console.Run("--help"), _console.Run("help"));
    }

    [Fact]
    public void The_command_to_resume_writes_what_the_first_would_have()
    {
        ParseResult parsed = ProveCommand.Create().Parse(["101", "-o", "my proof.gp", "--format", "pari", "--data", "work"]);
        Assert.Equal("'downrun resume 5f3a -o \"my proof.gp\" --format pari --data work'", parsed.SuggestResume("5f3a"));
    }

    [Theory]
    [InlineData(CertificateFormat.Primo, "--safe --format primo")]
    [InlineData(CertificateFormat.Pari, "\"(N-1)/2\" --format pari")]
    internal void A_safe_proof_that_a_format_cannot_carry_names_commands_that_keep_its_half(CertificateFormat format, string command)
    {
        var job = new ProofJob(new ProofRequest(23) { Safe = true });
        string advice = ProofDelivery.WayRound(job, format, ExportCommand.Create().Parse([job.Id]));
        Assert.Contains($"'downrun export {job.Id} --format json -o {job.Id}.json'", advice, StringComparison.Ordinal);
        Assert.Contains(command, advice, StringComparison.Ordinal);
    }

    [Fact]
    public void The_label_of_a_count_names_its_field_curve_and_options()
    {
        var request = new CountRequest(new CurveEquation(19, 2, 18));
        Assert.Equal("p=19 a=2 b=-1", CountLabel.Of(request));
        CountRequest withOptions = request with { Degree = 2, Method = CountMethod.Schoof, WantsGroup = true };
        Assert.Equal("p=19^2 a=2 b=-1 schoof group", CountLabel.Of(withOptions));
        var overExtension = new CurveEquation(7, [5, 0, 0, 1], [0, 1], [6, 0, 3]);
        Assert.Equal("p=7^3 a=z b=3*z^2-1 mod z^3-2", CountLabel.Of(new CountRequest(overExtension)));
        Assert.Equal("p=1701...5727 a=0 b=7", CountLabel.Of(new CountRequest(new CurveEquation((BigInteger.One << 127) - 1, 0, 7))));
    }

    [Theory]
    [InlineData(1, 0.5, 50, null)]
    [InlineData(60, 0.01, 2, null)]
    [InlineData(60, 0.00001, 50, null)]
    [InlineData(60, 0.125, 10, 240)]
    [InlineData(60, 0.5, 2, 60)]
    public void No_time_left_is_shown_until_the_pace_is_known(int watched, double done, int advances, int? seconds) =>
        Assert.Equal(seconds, TimeEstimate.TimeLeft(TimeSpan.FromSeconds(watched), done, advances, 0.5)?.TotalSeconds);
}
