using System.Security.Cryptography;
using System.Text;
using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;

namespace Downrun.Client.Proving;

/// <summary>Judges a file that a new certificate is to replace. Only one of ours for the same number, with no more in it, may go.</summary>
/// <param name="number">Of the new certificate.</param>
/// <param name="steps">Its steps; null for a whole proof that is still to be made.</param>
internal sealed class OldCertificate(BigInteger number, IEnumerable<ProofStep>? steps)
{
    private const string Foreign = "is not a certificate that Downrun wrote";

    /// <summary>The marks of our writers stand within this many bytes of the start.</summary>
    private const int HeadLength = 512;

    /// <inheritdoc cref="OutputFile.LossFinder"/>
    public string? FindLoss(Stream old)
    {
        try
        {
            byte[] start = new byte[HeadLength];
            string head = Encoding.ASCII.GetString(start, 0, old.ReadAtLeast(start, HeadLength, throwOnEndOfStream: false));
            return head.StartsWith(CoqWriter.FirstLine, StringComparison.Ordinal) ? FindLossOfCoq(old) : FindLossOfReadable(old, head);
        }
        catch (Exception failure) when (failure is FormatException or UnsupportedStepException)
        {
            return Foreign;
        }
    }

    private static StreamedCertificate Open(Stream file)
    {
        file.Position = 0;
        return CertificateReader.Open(file);
    }

    /// <summary>The formats of PARI and MPU have no room for a mark, so a file is ours if we would write the same bytes.</summary>
    private static bool IsAsWeWrite(Stream old, CertificateFormat format)
    {
        old.Position = 0;
        Certificate certificate = CertificateReader.ReadAll(old);
        using var hash = SHA256.Create();
        using (var rewritten = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
        {
            CertificateWriter.Write(certificate, format, rewritten);
        }

        old.Position = 0;
        return SHA256.HashData(old).AsSpan().SequenceEqual(hash.Hash);
    }

    private string? FindLossOfReadable(Stream old, string head)
    {
        StreamedCertificate certificate = Open(old);
        if (certificate.Number != number)
        {
            return $"is a certificate of another number, {Display.Number(certificate.Number)}";
        }

        Reach reach = ReachOf(certificate.Steps);
        FileFormat format = FormatDetection.Detect(head).Format;
        bool isOurs = format.IsMarkedOurs(head) ?? IsAsWeWrite(old, format.Code);
        return isOurs ? Compare(reach) : Foreign;
    }

    /// <summary>We write Coq's format and do not read it. Its files are whole proofs, which end with their theorem.</summary>
    private string? FindLossOfCoq(Stream old)
    {
        old.Position = 0;
        (string theorem, string half) = (CoqWriter.Theorem(number), $" : prime {Big.ToDecimal(number / 2)}.");
        (bool provesHalf, string beforeLast, string last) = (false, "", "");
        using var text = new StreamReader(old, leaveOpen: true);
        while (text.ReadLine() is string line)
        {
            provesHalf |= number / 2 > ulong.MaxValue && line.EndsWith(half, StringComparison.Ordinal);
            (beforeLast, last) = (last, line);
        }

        return beforeLast == theorem ? Compare(new Reach(0, provesHalf)) : "is not our Coq file for this number";
    }

    private string? Compare(Reach old)
    {
        Reach fresh = steps is null ? new Reach(0, ProvesHalf: true) : ReachOf(steps);
        return old.UnprovedBits < fresh.UnprovedBits ? "holds more of the proof"
            : old is { UnprovedBits: 0, ProvesHalf: true } && !fresh.ProvesHalf ? "proves (N-1)/2 prime as well"
            : null;
    }

    private Reach ReachOf(IEnumerable<ProofStep> proof)
    {
        HashSet<BigInteger> needed = [number];
        HashSet<BigInteger> covered = [];
        foreach (ProofStep step in proof)
        {
            covered.Add(step.N);
            needed.UnionWith(step.RestsOn);
        }

        long unprovedBits = needed.Except(covered).Where(open => open > ulong.MaxValue).Sum(open => open.GetBitLength());
        return new Reach(unprovedBits, covered.Contains(number / 2));
    }

    /// <summary>How far a certificate gets.</summary>
    private readonly record struct Reach(long UnprovedBits, bool ProvesHalf);
}
