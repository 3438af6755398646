using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Downrun.Client.Explaining;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.Grains;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Work;

namespace Downrun.Client.Commands;

internal static class ProveCommand
{
    private static readonly Option<bool> Stats =
        new("--stats") { Description = "Show the time by stage, and how full lanes and cores were." };

    public static KindCommand Kind => KindCommand.For<ProofJob>(ProofJob.Definition, DeliverAsync) with { Name = "prove" };

    public static Command Create()
    {
        var command = new Command("prove", "Prove a number prime, and write its certificate.");
        ProofPlan.AddTo(command);
        command.Add(SharedOptions.Json);
        command.Add(Working.Explain);
        command.Add(Stats);
        command.Add(EstimateReport.Estimate);
        command.Add(EstimateReport.Cores);
        command.Add(SharedOptions.Threads);
        JobOptions.AddForSubmitting(command);
        command.SetAction(RunAsync);
        return command.WithExamples(
            "downrun prove '10^499+153'",
            "downrun prove '2^255-19' --format pari -o curve25519.gp",
            "downrun prove 107 --method gk --explain",
            "downrun prove --input dhparams.pem --safe",
            "downrun prove --input numbers.txt -o certificates --json",
            "downrun prove --input candidates.zip --format primo -o certificates.zip",
            "downrun prove --from partial.json");
    }

    private static Task<int> DeliverAsync(ProofJob job, Delivery delivery) => new StoredProof(job, delivery).DeliverAsync();

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        (long started, TimeSpan busyBefore) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
        var plan = new ProofPlan(parsed);
        await using var store = new JobStore(parsed, cancellation);
        if (parsed.GetValue(EstimateReport.Estimate))
        {
            return EstimateReport.Print(plan, parsed, store.Runner.Width);
        }

        if (parsed.GetValue(EstimateReport.Cores) is not null)
        {
            throw UserError.BadInput("--cores needs --estimate; a proof takes --threads");
        }

        if (parsed.GetValue(JobOptions.Detach))
        {
            return await DetachAsync(plan, store, cancellation);
        }

        int code = NumberSource.HasInput(parsed) || CertificateTarget.NamesZip(parsed)
            ? await CertificateTarget.WithListAsync(parsed, plan.Numbers.Count, target => ProveListAsync(plan, store, target))
            : await ProveOneAsync(plan, store, CertificateTarget.ForOne(parsed));
        if (parsed.GetValue(Stats))
        {
            PrintStatistics(store, Stopwatch.GetElapsedTime(started), Environment.CpuUsage.TotalTime - busyBefore);
        }

        return code;
    }

    private static async Task<int> ProveOneAsync(ProofPlan plan, JobStore store, CertificateTarget target)
    {
        InputNumber number = plan.Numbers[0];
        if (number.Error is string error)
        {
            return NumberSource.ReportFailure(store.Parsed, number, UserError.BadInput(error));
        }

        return await ProofDelivery.RunAndPrintAsync(plan.JobFor(number), store, target);
    }

    private static async Task<int> ProveListAsync(ProofPlan plan, JobStore store, CertificateTarget target)
    {
        if (plan.Numbers.Count == 1)
        {
            return await ProveOneAsync(plan, store, target);
        }

        if (store.IsCluster)
        {
            // An unreachable cluster is one error, and not one for each number.
            await store.ClientAsync();
        }

        using var batch = new ProofBatch(plan, store, target);
        return await batch.RunAsync();
    }

    private static async Task<int> DetachAsync(ProofPlan plan, JobStore store, CancellationToken cancellation)
    {
        if (store.Parsed.GetValue(SharedOptions.Output) is not null)
        {
            throw UserError.BadInput("--detach writes no certificate, so it takes no -o; 'downrun export' fetches it later");
        }

        await store.ClusterToDetachFromAsync();
        int code = ExitCode.Success;
        foreach (InputNumber number in plan.Numbers)
        {
            try
            {
                ProofJob job = plan.JobFor(number);
                WarnIfNamedOtherwise(job, await store.SubmitAndPrintAsync(job));
            }
            catch (Exception failure) when (!cancellation.IsCancellationRequested)
            {
                code = Math.Max(code, NumberSource.ReportFailure(store.Parsed, number, UserError.From(failure)));
            }
        }

        return code;
    }

    private static void WarnIfNamedOtherwise(ProofJob job, JobStatus stored)
    {
        if (job.Input.File is { SoleName: not null } file && stored.Label != job.Label)
        {
            Terminal.Note($"{file.Path}: {job.Id} has the label '{stored.Label}', so 'export' will not use this file's name.");
        }
    }

    private static void PrintStatistics(JobStore store, TimeSpan elapsed, TimeSpan busy)
    {
        foreach (string line in Statistics.Describe())
        {
            Terminal.Note(line);
        }

        int cores = Math.Min(store.Runner.Width, Environment.ProcessorCount);
        string share = (100 * busy / elapsed / cores).ToString("0", CultureInfo.InvariantCulture);
        string times = $"{Display.Duration(busy)} of processor time in {Display.Duration(elapsed)}";
        Terminal.Note($"{Display.Count(cores, "core")} {share}% busy: {times}");
        if (store.IsCluster)
        {
            Terminal.Note("These figures are this console's; each silo has its own at /metrics.");
        }
    }
}
