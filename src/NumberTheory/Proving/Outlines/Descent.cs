using System.Text;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Proving.Outlines;

/// <summary>What a file knows of a proof: the descent from the top, finished steps, or both.</summary>
/// <param name="Number">Null if the file does not tell.</param>
internal sealed record Descent(BigInteger? Number, IReadOnlyList<OutlineStep> Outline, IReadOnlyList<ProofStep> Steps)
{
    /// <summary>Holds the first record of a checkpoint for a number of 200,000 digits.</summary>
    private const int HeadBytes = 1 << 20;

    /// <summary>The number as the file wrote it.</summary>
    public string? Expression { get; init; }

    /// <summary>Reads a certificate, an outline, or one of CM's checkpoints.</summary>
    public static Descent Read(Stream file)
    {
        (byte[] start, Stream whole) = ResumedStream.Peek(file, HeadBytes);
        using StreamReader headText = new(new MemoryStream(start)), text = new(whole);
        string head = headText.ReadToEnd();
        return OutlineFile.Recognises(head) ? OutlineFile.Read(text)
            : CmCheckpoints.Recognises(head) ? CmCheckpoints.Read(text)
            : Of(CertificateReader.ReadAll(whole));
    }

    public static Descent Parse(string text) => Read(new MemoryStream(Encoding.UTF8.GetBytes(text)));

    private static Descent Of(Certificate certificate) => new(certificate.Number, [], certificate.Steps);
}
