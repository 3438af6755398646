using System.Text;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Vetting;

namespace Downrun.Client.Generating;

/// <summary>Writes a generated group and its proofs.</summary>
/// <param name="file">Null for standard output.</param>
/// <param name="folder">Null to write no certificates.</param>
internal sealed class GroupDelivery(GroupJob job, JobStore store, OutputFile? file, ProofFolder? folder)
{
    /// <summary>Refuses, before the work, a place that cannot be written or a file that must stay. Null for standard output.</summary>
    public static OutputFile? OpenFile(GroupJob job, string? path, JobStore store)
    {
        if (path is null || OutputFile.IsStandardOutput(path))
        {
            return path is null || !store.PrintsJson
                ? null
                : throw UserError.BadInput("-o - needs standard output for itself; with --json, take the field pem");
        }

        var file = new OutputFile(path, store.Parsed);
        file.Check(old => FindLoss(job, old));
        return file;
    }

    /// <summary>Returns the exit code.</summary>
    public int Print(GeneratedGroup group)
    {
        byte[] pem = Encoding.ASCII.GetBytes(GroupJob.PemOf(group.P));
        file?.Write(stream => stream.Write(pem), old => FindLoss(job, old));
        if (job.Rule.Bits < Strength.DefaultModulusBits)
        {
            Terminal.Note($"A group of fewer than {Strength.DefaultModulusBits} bits is too weak for use.");
        }

        if (store.PrintsJson)
        {
            JsonLine.Print(job.ToJson(group, proof => folder?.Write(proof)).With("file", file?.Path));
            return ExitCode.Success;
        }

        Action<string> say = file is null ? Terminal.Note : Terminal.Result;
        say($"p is a proved safe prime of {job.Label}, and 2 has the order (p-1)/2{(file is null ? "" : $": {file.Path}")}");
        foreach (string path in folder is null ? [] : job.FilesOf(group).Select(folder.Write))
        {
            say($"certificate: {path}");
        }

        if (file is null)
        {
            Terminal.Result(stream => stream.Write(pem));
        }

        return ExitCode.Success;
    }

    /// <summary>Nothing is lost of a file that is just what this seed has given before.</summary>
    private static string? FindLoss(GroupJob job, Stream old)
    {
        const string Loss = "holds something other than the group of this seed";
        try
        {
            return ParameterFile.Read(old) is [{ Parameters: GroupParameters group }]
                && job.Rule.MayGive(group.P)
                && old.Length == GroupJob.PemOf(group.P).Length
                ? null
                : Loss;
        }
        catch (InputException)
        {
            return Loss;
        }
    }
}
