using System.IO.Compression;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;

namespace Downrun.Client.Parsing;

/// <summary>A file of an archive. Its stream is good until the next file is asked for.</summary>
internal sealed record PackedFile(string Name, Func<Stream> Open);

/// <summary>Opens gzip and zip, which it tells by their first bytes. What is unpacked is streamed, and never written to disk.</summary>
internal static class Archives
{
    // A certificate packs to about half of its size, since its digits are random.
    private const int MostExpansion = 20;
    private const int FreeBytes = 16 << 20;

    // As far as the end of tar's mark.
    private const int HeadLength = 262;

    /// <summary>Hands on the input, unpacked if it is gzipped, or else the files of its archive.</summary>
    /// <exception cref="InvalidDataException">The archive is damaged. Its files' streams may throw this too.</exception>
    public static T Read<T>(Stream input, Func<Stream, T> readOne, Func<IEnumerable<PackedFile>, T> readMany)
    {
        long? length = input.CanSeek ? input.Length : null;
        if (length > CertificateLimits.MaxFileLength)
        {
            throw CertificateLimits.FileTooLong();
        }

        (byte[] head, ResumedStream whole) = Peek(input);
        return Packing.IsZip(head)
            ? readMany(FilesOfZip(length is null ? whole : input))
            : readOne(Gunzip(head, whole, new Allowance(() => length ?? whole.BytesRead)));
    }

    private static IEnumerable<PackedFile> FilesOfZip(Stream input)
    {
        using Stream seekable = InputFile.Seekable(input);
        using var archive = new ZipArchive(seekable, ZipArchiveMode.Read, leaveOpen: true);

        // One allowance for all, since the entries of an archive may share their bytes.
        var allowance = new Allowance(() => seekable.Length);
        foreach (ZipArchiveEntry entry in archive.Entries.Where(entry => entry.Name.Length > 0))
        {
            Stream? content = null;
            yield return new PackedFile(entry.FullName, () =>
            {
                content = entry.IsEncrypted ? throw new InvalidDataException("it is encrypted") : entry.Open();
                (byte[] head, ResumedStream whole) = Peek(new CountedStream(content, allowance));
                return Gunzip(head, whole, allowance);
            });
            content?.Dispose();
        }
    }

    private static Stream Gunzip(byte[] head, Stream input, Allowance allowance)
    {
        if (!Packing.IsGzip(head))
        {
            return input;
        }

        (head, ResumedStream text) = Peek(new CountedStream(new GZipStream(input, CompressionMode.Decompress), allowance));
        return head.Length == HeadLength && head.AsSpan().EndsWith("ustar"u8)
            ? throw new CertificateFormatException("this is a tar archive; unpack it, and give the folder")
            : text;
    }

    private static (byte[] Head, ResumedStream Whole) Peek(Stream input) => ResumedStream.Peek(input, HeadLength);

    /// <summary>How much an archive may unpack to, so that a small one cannot stand for hours of reading.</summary>
    private sealed class Allowance(Func<long> packedBytes)
    {
        private long _unpackedBytes;

        public int Take(int bytes) => (_unpackedBytes += bytes) <= FreeBytes + (MostExpansion * packedBytes())
            ? bytes
            : throw new CertificateFormatException(
                $"it unpacks to more than {FreeBytes >> 20} MiB and {MostExpansion} times its size, which is the limit; "
                + "unpack it yourself");
    }

    private sealed class CountedStream(Stream source, Allowance allowance) : ForwardStream
    {
        public override int Read(byte[] buffer, int offset, int count) => allowance.Take(source.Read(buffer, offset, count));
    }
}
