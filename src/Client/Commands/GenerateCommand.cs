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
    private const string GroupExample = "downrun generate group --bits 2048 --seed 'example.org 2027' -o dh.pem";
    private const string CurveExample = "downrun generate curve --p '2^255-19' --a -3 -o curve.pem";

    private static readonly Option<string> Bits = new("--bits") { HelpName = "N", Description = "The length of p.", Required = true };

    private static readonly Option<string> GroupSeed = new("--seed")
    {
        HelpName = "TEXT",
        Description = "Public; the same seed always gives the same group. By default one is drawn.",
    };

    private static readonly Option<string> P = new("--p") { HelpName = "P", Description = "The field's prime.", Required = true };

    private static readonly Option<string> A = new("--a") { HelpName = "A", Description = "The a of y^2 = x^3 + ax + b.", Required = true };

    private static readonly Option<bool> TwistSecure = new("--twist-secure") { Description = "The twist must have a prime order too." };

    private static readonly Option<string> CurveSeed = new("--seed")
    {
        HelpName = "TEXT",
        Description = "Public; the same seed always gives the same curve. By default b is the least one.",
    };

    private static readonly Option<string> Output = new("--output", "-o")
    {
        HelpName = "FILE",
        Description = "Where the parameters go, as PEM; by default standard output.",
    };

    private static readonly Option<string> Certificates = new("--certificates")
    {
        HelpName = "FOLDER",
        Description = "Where the proofs of the primes go; by default beside FILE, or into the current folder.",
    };

    public static KindCommand GroupKind => KindOf<GeneratedGroup>(GroupJob.Definition);

    public static KindCommand CurveKind => KindOf<GeneratedCurve>(CurveJob.Definition);

    public static Command Create()
    {
        var group = new Command("group", "Make a Diffie-Hellman group on a safe prime, proved and vetted.") { Bits, GroupSeed };
        var curve = new Command("curve", "Make an elliptic curve of prime order, proved and vetted.") { P, A, TwistSecure, CurveSeed };
        group.SetAction(RunGroupAsync);
        curve.SetAction(RunCurveAsync);
        var command = new Command("generate", "Make public parameters from a seed, with their proofs.")
        {
            WithSharedOptions(group).WithExamples(GroupExample), WithSharedOptions(curve).WithExamples(CurveExample),
        };
        return command.WithExamples(GroupExample, CurveExample);
    }

    private static Command WithSharedOptions(Command command)
    {
        Option[] options = [Output, Certificates, SharedOptions.Force, SharedOptions.Format, SharedOptions.Json, SharedOptions.Threads];
        Array.ForEach(options, command.Add);
        JobOptions.AddForSubmitting(command);
        return command;
    }

    private static KindCommand KindOf<TResult>(JobKind kind) =>
        KindCommand.For<GeneratingJob<TResult>>(kind, DeliverAsync) with { Name = $"generate {kind.Name}" };

    private static async Task<int> DeliverAsync<TResult>(GeneratingJob<TResult> job, Delivery delivery)
    {
        ProofFolder? folder = delivery.OpenFolder(isImplied: true);
        return new ParameterDelivery<TResult>(job, delivery.Store).Print(await delivery.ResultAsync(job), file: null, folder);
    }

    private static Task<int> RunGroupAsync(ParseResult parsed, CancellationToken cancellation)
    {
        int bits = (int)parsed.Integer(Bits, GroupJob.FewestBits, GroupJob.MostBits)!.Value;
        var job = GroupJob.Of(bits, parsed.GetValue(GroupSeed), SharedOptions.Format.Read(parsed));
        string? note = parsed.GetValue(GroupSeed) is null
            ? $"The seed is {job.Rule.Seed}. Give it with --seed to go on after an interruption, or to repeat the result."
            : null;
        return RunAsync(job, note, parsed, cancellation);
    }

    private static Task<int> RunCurveAsync(ParseResult parsed, CancellationToken cancellation)
    {
        (BigInteger p, BigInteger a) = (parsed.Number(P)!.Value, parsed.Number(A)!.Value);
        var job = CurveJob.Of(p, a, parsed.GetValue(TwistSecure), parsed.GetValue(CurveSeed), SharedOptions.Format.Read(parsed));
        return RunAsync(job, note: null, parsed, cancellation);
    }

    private static async Task<int> RunAsync<TResult>(
        GeneratingJob<TResult> job, string? note, ParseResult parsed, CancellationToken cancellation)
    {
        string? path = parsed.GetValue(Output);
        if (parsed.GetValue(JobOptions.Detach) && (path ?? parsed.GetValue(Certificates)) is not null)
        {
            throw UserError.BadInput("--detach writes nothing, so it takes no -o or --certificates; 'downrun export' fetches both later");
        }

        if (note is not null)
        {
            Terminal.Note(note);
        }

        await using var store = new JobStore(parsed, cancellation);
        if (parsed.GetValue(JobOptions.Detach))
        {
            return await store.DetachAsync(job);
        }

        var delivery = new ParameterDelivery<TResult>(job, store);
        OutputFile? file = delivery.OpenFile(path);
        string? beside = file is null || OutputFile.MayBeDevice(file.Path) ? null : Path.GetDirectoryName(file.Path);
        var folder = new ProofFolder(parsed, parsed.GetValue(Certificates) ?? (beside is "" ? null : beside));
        return delivery.Print(await store.RunAsync(job), file, folder);
    }
}
