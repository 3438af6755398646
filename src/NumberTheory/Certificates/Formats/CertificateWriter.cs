using System.Text;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Writes valid certificates, finished or partial, as ASCII text with LF line ends.</summary>
internal static class CertificateWriter
{
    /// <exception cref="UnsupportedStepException">The format cannot carry a step. Part of the text may have been written.</exception>
    public static void Write(Certificate certificate, CertificateFormat format, Stream output)
    {
        Certificate arranged = certificate.IsStreamed ? certificate : Certificate.Arrange(certificate.Number, certificate.Steps);
        Write(arranged.Number, arranged.Steps, format, output);
    }

    /// <summary>Each step stands before those that it rests on. The steps may be enumerated more than once.</summary>
    /// <exception cref="UnsupportedStepException">The format cannot carry a step. Part of the text may have been written.</exception>
    public static void Write(BigInteger number, IEnumerable<ProofStep> steps, CertificateFormat format, Stream output)
    {
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        using var text = new StreamWriter(output, encoding, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        FileFormat.Of(format).Write(number, steps, text);
    }
}
