using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Grains;
using Downrun.NumberTheory.Proving.Factoring;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Factoring;

internal sealed class FactorJob : RequestJob<FactorPart[]>
{
    public FactorJob(FactorRequest request, string label)
        : base(JobKind.Factor, request, label) => Request = request;

    public FactorRequest Request { get; }

    public override Task<bool> CheckAsync(FactorPart[] result, JobStore store, CancellationToken cancellation) =>
        Request.ConfirmsAsync(result, store.Runner, cancellation);

    public async Task<FactorPart[]> RunAsync(JobStore store, CancellationToken cancellation)
    {
        using var progress = new ProgressDisplay(JobKind.Factor.StepNoun());
        return await new JobRunner<FactorPart[]>(store, this, progress.Report, cancellation).RunAsync();
    }
}
