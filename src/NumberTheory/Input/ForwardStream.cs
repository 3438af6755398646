namespace Downrun.NumberTheory.Input;

/// <summary>A stream that can only be read, once. Disposing it leaves its source open.</summary>
internal abstract class ForwardStream : Stream
{
    public sealed override bool CanRead => true;

    public sealed override bool CanSeek => false;

    public sealed override bool CanWrite => false;

    public sealed override long Length => throw new NotSupportedException();

    public sealed override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public sealed override void Flush()
    {
    }

    public sealed override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public sealed override void SetLength(long value) => throw new NotSupportedException();

    public sealed override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

/// <summary>The bytes that were already taken from a stream, then its rest.</summary>
internal sealed class ResumedStream(ReadOnlyMemory<byte> taken, Stream rest) : ForwardStream
{
    public long BytesRead { get; private set; }

    /// <summary>The first bytes of a stream that need not seek, and a stream that gives all of it.</summary>
    public static (byte[] Head, ResumedStream Whole) Peek(Stream input, int length)
    {
        byte[] head = new byte[length];
        head = head[..input.ReadAtLeast(head, length, throwOnEndOfStream: false)];
        return (head, new ResumedStream(head, input));
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        int length = Math.Min(count, taken.Length);
        taken[..length].CopyTo(buffer.AsMemory(offset));
        taken = taken[length..];
        length = length > 0 ? length : rest.Read(buffer, offset, count);
        BytesRead += length;
        return length;
    }
}
