using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Reads a certificate of any format, which it tells by the content. Nothing that it returns has been verified.</summary>
internal static class CertificateReader
{
    /// <summary>Reads as far as the number. The stream must stay open while the steps are read; it need not seek.</summary>
    /// <exception cref="CertificateFormatException">The text is no certificate that can be read.</exception>
    public static StreamedCertificate Open(Stream input, CancellationToken cancellation = default) => Open(Scan(input, cancellation));

    /// <summary>The same, and also a chain in the textbook's notation, whose number must be given.</summary>
    public static StreamedCertificate Open(Stream input, BigInteger? number, CancellationToken cancellation) =>
        Open(Scan(input, cancellation), number);

    /// <summary>The whole certificate, finished or partial. Steps of a format that has no order are put in order.</summary>
    /// <exception cref="FormatException">
    /// The text is no certificate that can be read and held, or a step breaks a rule of its format.
    /// </exception>
    public static Certificate ReadAll(Stream input, CancellationToken cancellation = default)
    {
        TextScanner scanner = Scan(input, cancellation);
        StreamedCertificate certificate = Open(scanner);
        List<ProofStep> steps = [];
        long heldBytes = 0;
        try
        {
            foreach (ProofStep step in certificate.Steps)
            {
                heldBytes += StepWire.Encode(step).Length;
                CertificateLimits.CheckHeld(heldBytes, scanner.Position);
                steps.Add(step);
            }
        }
        catch (InvalidStepException flaw)
        {
            throw new InvalidStepException($"step {steps.Count + 1}: {flaw.Message}");
        }

        return certificate.AnyOrder ? Certificate.Arrange(certificate.Number, steps) : new Certificate(certificate.Number, steps);
    }

    public static IEnumerable<ProofStep> WithinLimit(IEnumerable<ProofStep> steps)
    {
        int count = 0;
        foreach (ProofStep step in steps)
        {
            yield return ++count <= CertificateLimits.MaxSteps ? step : throw CertificateLimits.TooManySteps();
        }
    }

    private static TextScanner Scan(Stream input, CancellationToken cancellation)
    {
        if (input.CanSeek && input.Length > CertificateLimits.MaxFileLength)
        {
            throw CertificateLimits.FileTooLong();
        }

        (byte[] head, Stream whole) = ResumedStream.Peek(input, Packing.HeadLength);
        return Packing.IsPacked(head)
            ? throw new CertificateFormatException("the file is compressed; unpack it, or pipe it in and name - as the file")
            : new TextScanner(new StreamReader(whole, bufferSize: TextScanner.WindowLength), cancellation);
    }

    private static StreamedCertificate Open(TextScanner scanner, BigInteger? number = null)
    {
        if (ChainReader.Recognizes(scanner.Ahead))
        {
            return new ChainReader(scanner).Open(number);
        }

        (FileFormat format, int start) = FormatDetection.Detect(scanner.Ahead);
        scanner.Skip(start);
        StreamedCertificate certificate = format.Open(scanner);
        return certificate with { Steps = WithinLimit(certificate.Steps) };
    }
}
