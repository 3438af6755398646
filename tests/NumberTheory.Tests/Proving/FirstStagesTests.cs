using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Tests.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

/// <summary>At a million digits, planning a proof takes ten times as long as trial division.</summary>
public class FirstStagesTests
{
    [Fact]
    public async Task A_number_with_a_small_factor_gets_no_plan()
    {
        List<JobProgress> reports = await ReportsOfCompositeAsync("101*(10^699+1279)");
        Assert.Contains(reports, report => report.Stage == "looking for a small factor or a perfect power");
        Assert.All(reports, report => Assert.Null(report.SecondsLeft));
    }

    [Fact]
    public async Task The_time_left_is_told_as_soon_as_trial_division_has_found_nothing()
    {
        List<JobProgress> reports = await ReportsOfCompositeAsync("(2^61-1)*(10^699+1279)");
        Assert.Equal("planning the proof", reports.FindLast(report => report.SecondsLeft is null).Stage);
        Assert.Equal(
            ["planning the proof", "looking for a small factor or a perfect power"],
            reports.Where(report => report.SecondsLeft is null).Select(report => report.Stage).Distinct());
        Assert.True(reports[^1].SecondsLeft > 0);
    }

    private static async Task<List<JobProgress>> ReportsOfCompositeAsync(string number)
    {
        List<JobProgress> reports = [];
        JobContext context = new Workbench().Context with { Report = reports.Add };
        var request = new ProofRequest(NumberExpression.Parse(number));
        Assert.IsType<ProofOutcome.Composite>(await ProofDriver.RunAsync(request, context, TestContext.Current.CancellationToken));
        return reports;
    }
}
