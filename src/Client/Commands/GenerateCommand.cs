using System.CommandLine;
using Downrun.Client.Generating;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Commands;

internal static class GenerateCommand
{
    private const string Example = "downrun generate group --bits 2048 --seed 'example.org 2027' -o dh.pem";

    private static readonly Option<string> Bits = new("--bits") { HelpName = "N", Description = "The length of p.", Required = true };

    private static readonly Option<string> Seed = new("--seed")
    {
        HelpName = "TEXT",
        Description = "Public; the same seed always gives the same group. By default one is drawn.",
    };

    private static readonly Option<string> Output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where the parameters go, as PEM; by default standard output.",
    };

    private static readonly Option<string> Certificates = new("--certificates")
    {
        HelpName = "FOLDER",
        Description = "Where the proofs of p and (p-1)/2 go; by default beside FILE, or into the current folder.",
    };

    public static KindCommand GroupKind => KindCommand.For<GroupJob>(GroupJob.Definition, DeliverAsync) with { Name = "generate group" };

    public static Command Create()
    {
        var group = new Command("group", "Make a Diffie-Hellman group on a safe prime, proved and vetted.")
        {
            Bits, Seed, Output, Certificates, SharedOptions.Force, SharedOptions.Format, SharedOptions.Json, SharedOptions.Threads,
        };
        JobOptions.AddForSubmitting(group);
        group.SetAction(RunGroupAsync);
        var command = new Command("generate", "Make public parameters from a seed, with their proofs.") { group.WithExamples(Example) };
        return command.WithExamples(Example);
    }

    private static async Task<int> DeliverAsync(GroupJob job, Delivery delivery) =>
        new GroupDelivery(job, delivery.Store, file: null, delivery.OpenFolder(isImplied: true)).Print(await delivery.ResultAsync(job));

    private static async Task<int> RunGroupAsync(ParseResult parsed, CancellationToken cancellation)
    {
        int bits = (int)parsed.Integer(Bits, GroupJob.FewestBits, GroupJob.MostBits)!.Value;
        var job = GroupJob.Of(bits, parsed.GetValue(Seed), SharedOptions.Format.Read(parsed));
        string? path = parsed.GetValue(Output);
        if (parsed.GetValue(JobOptions.Detach) && (path ?? parsed.GetValue(Certificates)) is not null)
        {
            throw UserError.BadInput("--detach writes nothing, so it takes no -o or --certificates; 'downrun export' fetches both later");
        }

        if (parsed.GetValue(Seed) is null)
        {
            Terminal.Note($"The seed is {job.Rule.Seed}. Give it with --seed to go on after an interruption, or to repeat the result.");
        }

        await using var store = new JobStore(parsed, cancellation);
        if (parsed.GetValue(JobOptions.Detach))
        {
            return await store.DetachAsync(job);
        }

        OutputFile? file = GroupDelivery.OpenFile(job, path, store);
        string? beside = file is null || OutputFile.MayBeDevice(file.Path) ? null : Path.GetDirectoryName(file.Path);
        var folder = new ProofFolder(parsed, parsed.GetValue(Certificates) ?? (beside is "" ? null : beside));
        return new GroupDelivery(job, store, file, folder).Print(await store.RunAsync(job));
    }
}
