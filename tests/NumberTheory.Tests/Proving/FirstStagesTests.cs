using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Tests.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Tests.Proving;

public class FirstStagesTests
{
    /// <summary>At a million digits each of these takes many seconds.</summary>
    [Fact]
    public async Task A_proof_names_its_planning_before_it_has_a_plan_and_then_its_search_for_a_factor()
    {
        List<JobProgress> reports = [];
        JobContext context = new Workbench().Context with { Report = reports.Add };
        var request = new ProofRequest(NumberExpression.Parse("101*(10^699+1279)"));
        Assert.IsType<ProofOutcome.Composite>(await ProofDriver.RunAsync(request, context, TestContext.Current.CancellationToken));
        Assert.Null(reports[0].SecondsLeft);
        Assert.Equal(
            ["planning the proof", "looking for a small factor or a perfect power"], reports.Select(each => each.Stage).Distinct());
    }
}
