using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Vetting;

namespace Downrun.Client.Vetting;

/// <summary>Vets a command's sets, and prints their results in the order of the input.</summary>
internal sealed class VetBatch(JobStore store, VetJobs jobs, ProofFolder? folder, CertificateFormat format, CancellationToken cancellation)
{
    /// <summary>One proof keeps a machine busy, but not a cluster.</summary>
    private const int SetsAtOnceOnCluster = 16;

    private readonly Vetter _vetter = new(jobs, folder is null ? null : format, cancellation)
    {
        Strength = VetInputs.ReadStrength(store.Parsed),
    };

    private readonly bool _asJson = store.Parsed.GetValue(SharedOptions.Json);

    /// <summary>Returns the highest exit code of any set.</summary>
    public async Task<int> RunAsync(List<VetInput> inputs)
    {
        int width = store.IsCluster ? SetsAtOnceOnCluster : 1;
        List<Task<VetReport>> started = [];
        List<int> codes = [];
        foreach (VetInput input in inputs)
        {
            started.AddRange(inputs[started.Count..Math.Min(codes.Count + width, inputs.Count)].ConvertAll(VetAsync));
            codes.Add(await PrintAsync(input, started[codes.Count]));
            if (codes[^1] == ExitCode.Interrupted)
            {
                return ExitCode.Interrupted;
            }
        }

        if (inputs.Count > 1 && !_asJson)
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

    private async Task<VetReport> VetAsync(VetInput input)
    {
        cancellation.ThrowIfCancellationRequested();
        ParameterSet parameters = input.Entry.Parameters ?? throw UserError.BadInput(input.Entry.Error!);
        VetResult result = await _vetter.VetAsync(parameters);
        return new VetReport(input, parameters, result);
    }

    private string[] WriteCertificates(VetResult result) =>
        folder is null ? [] : [.. result.Primes.Select(prime => folder.Write(prime.Certificate, format, prime.Role))];

    private async Task<int> PrintAsync(VetInput input, Task<VetReport> vetting)
    {
        try
        {
            VetReport report = await vetting;
            return report.Print(WriteCertificates(report.Result), _asJson);
        }
        catch (Exception failure)
        {
            return VetReport.PrintError(input, UserError.From(failure), _asJson);
        }
    }
}
