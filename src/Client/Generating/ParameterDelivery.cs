using System.Text;
using Downrun.Client.Jobs;
using Downrun.Client.Output;
using Downrun.Client.Proving;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Vetting;

namespace Downrun.Client.Generating;

/// <summary>Writes a generated group or curve, and its proofs.</summary>
internal sealed class ParameterDelivery<TResult>(GeneratingJob<TResult> job, JobStore store)
{
    /// <summary>Refuses, before the work, a place that cannot be written or a file that must stay. Null for standard output.</summary>
    public OutputFile? OpenFile(string? path)
    {
        if (path is null || OutputFile.IsStandardOutput(path))
        {
            return path is null || !store.PrintsJson
                ? null
                : throw UserError.BadInput("-o - needs standard output for itself; with --json, take the field pem");
        }

        var file = new OutputFile(path, store.Parsed);
        file.Check(old => FindLoss(old, pem: null));
        return file;
    }

    /// <summary>Returns the exit code.</summary>
    /// <param name="file">Null for standard output.</param>
    /// <param name="folder">Null to write no certificates.</param>
    public int Print(TResult result, OutputFile? file, ProofFolder? folder)
    {
        string pem = job.PemOf(result);
        void WritePem(Stream stream) => stream.Write(Encoding.ASCII.GetBytes(pem));
        file?.Write(WritePem, old => FindLoss(old, pem));
        foreach (string caution in job.CautionsOf(result))
        {
            Terminal.Note(caution);
        }

        if (store.PrintsJson)
        {
            JsonLine.Print(job.ToJson(result, proof => folder?.Write(proof)).With("file", file?.Path));
            return ExitCode.Success;
        }

        Action<string> say = file is null ? Terminal.Note : Terminal.Result;
        say(job.Summarize(result) + (file is null ? "" : $": {file.Path}"));
        foreach (string path in folder is null ? [] : job.FilesOf(result).Select(folder.Write))
        {
            say($"certificate: {path}");
        }

        if (file is null)
        {
            Terminal.Result(WritePem);
        }

        return ExitCode.Success;
    }

    /// <summary>Nothing is lost of a file that is just what this request has given before.</summary>
    /// <param name="pem">The result, once it is known.</param>
    private string? FindLoss(Stream old, string? pem)
    {
        string loss = $"holds something other than the {job.Kind.Name} that is asked for";
        try
        {
            string? own = ParameterFile.Read(old) is [{ Parameters: ParameterSet set }] ? job.PemIfOwn(set) : null;
            return own is not null && old.Length == own.Length && own == (pem ?? own) ? null : loss;
        }
        catch (InputException)
        {
            return loss;
        }
    }
}
