using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving.Ecpp;

/// <summary>A tower of many work items. If it takes longer than a piece, each item's result is saved.</summary>
internal sealed class LargeTower(CmOrder order, int attempt, JobContext context, TowerLimits limits, CancellationToken cancellation)
{
    /// <summary>What its complex numbers fill of the driver's memory.</summary>
    public static double BytesOf(TowerPlan plan) => plan.Parts.Sum(blocks => blocks.Sum(plan.Bytes));

    /// <summary>A plan depends on the measured costs, so saved parts need the one that they were made for.</summary>
    public async Task<TowerPlan> PlanAsync()
    {
        var work = new TowerPlanWork(order.Discriminant, attempt, limits);
        if (await context.Journal.ReadSealedAsync("plan", context.ReportWrongResult).ConfigureAwait(false) is { } saved)
        {
            return work.ReadResult(saved);
        }

        TowerPlan plan = await context.Runner.RunAsync(work, WorkPriority.Background, cancellation).ConfigureAwait(false);
        if (IsLong(plan))
        {
            await context.Journal.WriteSealedAsync("plan", plan.Write).ConfigureAwait(false);
        }

        return plan;
    }

    /// <summary>The tower modulo the order's N; null if it did not round.</summary>
    public async Task<ClassTower?> BuildAsync(TowerPlan plan)
    {
        string? prefix = IsLong(plan) ? SealedRows.KeyOf(plan.Write) : null;
        Approximation[][][] parts = await Task.WhenAll(
            plan.Parts.Select((_, i) => RunAsync(new TowerPartWork(plan, i), prefix, $"part/{i}"))).ConfigureAwait(false);
        TowerJoinWork[] joins = TowerJoinWork.Cover(plan, order, TowerBlocks.Rows(plan, parts), limits);
        BigInteger[][] ranges = await Task.WhenAll(
            joins.Select((join, i) => RunAsync(join, prefix, $"join/{i}/{joins[0].Count}"))).ConfigureAwait(false);
        var tower = new ClassTower(plan.Invariant, plan.Degrees, [.. ranges.SelectMany(range => range)]);
        return tower.IsReduced ? tower : null;
    }

    private bool IsLong(TowerPlan plan) => plan.Parts.Sum(blocks => blocks.Sum(plan.Seconds)) > context.PieceSeconds;

    /// <param name="prefix">Null to save nothing.</param>
    private async Task<TResult> RunAsync<TResult>(WorkItem<TResult> item, string? prefix, FormattableString name)
    {
        string key = $"{prefix}/{FormattableString.Invariant(name)}";
        if (prefix is not null && await context.Journal.ReadSealedAsync(key, context.ReportWrongResult).ConfigureAwait(false) is { } saved)
        {
            return item.ReadResult(saved);
        }

        TResult result = await context.Runner.RunAsync(item, WorkPriority.Background, cancellation).ConfigureAwait(false);
        if (prefix is not null)
        {
            await context.Journal.WriteSealedAsync(key, writer => item.WriteResult(writer, result)).ConfigureAwait(false);
        }

        return result;
    }
}
