using System.Collections.Concurrent;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Vetting;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Vetting;

/// <summary>Vets a command's sets, and prints their results in the order of the input.</summary>
/// <param name="format">Of the certificates that the user wants to keep; null if none.</param>
internal sealed class VetBatch(JobStore store, ProofFolder? folder, CertificateFormat? format)
{
    /// <summary>One proof keeps a machine busy, but not a cluster.</summary>
    private const int SetsAtOnceOnCluster = 16;

    private readonly int _securityBits = VetInputs.ReadSecurity(store.Parsed);

    /// <summary>A bundle may hold one set many times.</summary>
    private readonly ConcurrentDictionary<string, Lazy<Task<VetOutcome>>> _started = [];

    /// <summary>Returns the highest exit code of any set.</summary>
    public async Task<int> RunAsync(List<VetInput> inputs)
    {
        bool detaches = store.Parsed.GetValue(JobOptions.Detach);
        List<int> codes = [];
        int width = store.IsCluster && !detaches ? SetsAtOnceOnCluster : 1;
        await foreach (List<Func<int>> ready in OrderedWork.RunAsync(
            inputs, (input, _) => VetAsync(input, detaches), () => width, CancellationToken.None))
        {
            codes.AddRange(ready.Select(print => print()));
            if (codes.Contains(ExitCode.Interrupted))
            {
                return ExitCode.Interrupted;
            }
        }

        if (inputs.Count > 1 && !store.PrintsJson && !detaches)
        {
            Terminal.Result(Summarize(codes));
        }

        return codes.Max();
    }

    private static string Summarize(List<int> codes)
    {
        (int Code, string Word)[] verdicts =
        [
            (ExitCode.Success, "sound"),
            (ExitCode.Negative, "not sound"),
            (ExitCode.CouldNotFinish, "undecided"),
            (ExitCode.BadInput, "not vetted"),
        ];
        IEnumerable<string> counts =
            from verdict in verdicts
            let count = codes.Count(code => code == verdict.Code)
            where count > 0
            select $"{count} {verdict.Word}";
        return $"{Display.Count(codes.Count, "set")}: {string.Join(", ", counts)}";
    }

    /// <summary>Returns what prints the set's result, and gives its exit code.</summary>
    private async Task<Func<int>> VetAsync(VetInput input, bool detaches)
    {
        try
        {
            store.Cancellation.ThrowIfCancellationRequested();
            ParameterSet parameters = input.Entry.Parameters ?? throw UserError.BadInput(input.Entry.Error!);
            var job = new VetJob(parameters, input.Entry.Source)
            {
                SecurityBits = _securityBits,
                IsForPairing = VetInputs.IsForPairing(store.Parsed),
                Format = format,
            };
            if (detaches)
            {
                int code = await store.DetachAsync(job);
                return () => code;
            }

            var report = new VetReport(input, job, await _started.GetOrAdd(job.Id, _ => new(() => store.RunAsync(job))).Value);
            return () => Print(report);
        }
        catch (Exception failure)
        {
            return () => VetReport.PrintError(input, UserError.From(failure), store.PrintsJson);
        }
    }

    private int Print(VetReport report)
    {
        try
        {
            return report.Print(folder, store.PrintsJson);
        }
        catch (UserError failure)
        {
            return VetReport.PrintError(report.Input!, failure, store.PrintsJson);
        }
    }
}
