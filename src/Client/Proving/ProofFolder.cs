using System.CommandLine;
using Downrun.Client.Parsing;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Proving;

/// <summary>
/// Where the certificates of a search's finds, a number's factors or a vetted set go: the folder that <c>-o</c> names, or the current one.
/// </summary>
internal sealed class ProofFolder
{
    private readonly CertificateTarget _target;
    private readonly CertificateFormat? _format;

    public ProofFolder(ParseResult parsed)
        : this(parsed, NamedIn(parsed))
    {
    }

    public ProofFolder(ParseResult parsed, string? path)
        : this(parsed, CertificateTarget.ForFolder(parsed, path))
    {
    }

    /// <summary>Refuses at once a place that cannot be written.</summary>
    public ProofFolder(ParseResult parsed, CertificateTarget target)
    {
        (_format, _target) = (SharedOptions.Format.Read(parsed), target);
        target.FileFor(Path.GetRandomFileName()).Check(_ => null);
    }

    public static Option<string> Output { get; } = new("--output", "-o")
    {
        HelpName = "FOLDER",
        Description = "The folder for the certificates.",
    };

    /// <summary>The commands on stored jobs have one <c>-o</c> for every kind of job.</summary>
    public static string? NamedIn(ParseResult parsed) => parsed.GetValue(Output) ?? parsed.GetValue(SharedOptions.Output);

    /// <summary>Writes under the name that <c>prove</c> would choose, and returns the path.</summary>
    public string Write(ProofFile file)
    {
        (Certificate certificate, CertificateFormat madeFor, string? role) = file;
        CertificateFormat format = _format ?? madeFor;
        string name = role is null ? FileFormat.Of(format).FileName(file.Id) : $"{role}_{file.Id}{FileFormat.Of(format).Ending}";
        try
        {
            return _target.Write(name, certificate, format);
        }
        catch (UnsupportedStepException failure)
        {
            throw UserError.BadInput(failure.Message).Advise("Give --format to the command that starts the job.");
        }
    }
}
