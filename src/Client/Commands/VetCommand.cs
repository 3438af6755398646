using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.Client.Vetting;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Commands;

internal static class VetCommand
{
    public static KindCommand Kind => KindCommand.For<VetJob>(VetJob.Definition, async (job, delivery) =>
        new VetReport(null, job, await delivery.ResultAsync(job)).Print(delivery.OpenFolder(), delivery.Store.PrintsJson));

    public static Command Create()
    {
        var command = new Command("vet", "Check a whole Diffie-Hellman or DSA group, or a curve, and prove its primes.");
        VetInputs.AddTo(command);
        command.Add(ProofFolder.Output);
        command.Add(SharedOptions.Force);
        command.Add(SharedOptions.Format);
        command.Add(SharedOptions.Json);
        command.Add(SharedOptions.Threads);
        JobOptions.AddForSubmitting(command);
        command.SetAction(RunAsync);
        return command.WithExamples(
            "downrun vet dhparams.pem -o certificates",
            "downrun vet server.crt /etc/ssh/moduli --json",
            "openssl ecparam -name secp256k1 | downrun vet -",
            "downrun vet --p 2039 --g 4 --q 1019 --security 0");
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        List<VetInput> inputs = VetInputs.Read(parsed);
        CertificateFormat? format = SharedOptions.Format.Read(parsed);
        ProofFolder? folder = parsed.GetValue(ProofFolder.Output) is null ? null : new ProofFolder(parsed);
        if (folder is null && format is not null && !parsed.GetValue(JobOptions.Detach))
        {
            throw UserError.BadInput("--format is for the certificates, and needs -o FOLDER");
        }

        await using var store = new JobStore(parsed, cancellation);
        if (store.IsCluster)
        {
            // An unreachable cluster is one error, and not one for each set.
            await store.ClientAsync();
        }

        return await new VetBatch(store, folder, folder is null ? format : format ?? CertificateFormat.Json).RunAsync(inputs);
    }
}
