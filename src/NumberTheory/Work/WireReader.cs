using System.Text;

namespace Downrun.NumberTheory.Work;

/// <summary>Reads what <see cref="WireWriter"/> wrote. Damaged bytes raise <see cref="InvalidDataException"/>.</summary>
internal sealed class WireReader(byte[] bytes)
{
    private int _position;

    /// <summary>The index of the next byte to read.</summary>
    public int Position { get => _position; init => _position = value; }

    public bool IsAtEnd => _position == bytes.Length;

    /// <summary>The shared operands, if the writer collected them.</summary>
    public EncodedOperand[]? Operands { get; init; }

    public long ReadLong()
    {
        ulong value = 0;
        for (int shift = 0; shift < 64 && _position < bytes.Length; shift += 7)
        {
            byte next = bytes[_position++];
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return (long)(value >> 1) ^ -(long)(value & 1);
            }
        }

        throw Damaged();
    }

    public int ReadInt()
    {
        long value = ReadLong();
        return value == (int)value ? (int)value : throw Damaged();
    }

    public bool ReadBool() => ReadLong() != 0;

    public ReadOnlySpan<byte> ReadBytes()
    {
        int length = ReadLength();
        _position += length;
        return bytes.AsSpan(_position - length, length);
    }

    public string ReadString() => Encoding.UTF8.GetString(ReadBytes());

    public BigInteger ReadBig() => new(ReadBytes());

    /// <param name="read">A silo keeps its result for the next item, so it must depend on the operand's bytes alone.</param>
    public SharedOperand<T> ReadShared<T>(Func<WireReader, T> read, Action<WireWriter, T> write) => Operands is null
        ? new(read(new WireReader(ReadBytes().ToArray())), write)
        : (Operands.ElementAtOrDefault(ReadInt()) ?? throw Damaged()).Decode(read, write);

    /// <summary>Reads a list whose items take at least one byte each.</summary>
    public T[] ReadList<T>(Func<T> readItem)
    {
        var items = new T[ReadLength()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = readItem();
        }

        return items;
    }

    private static InvalidDataException Damaged() => new("A stored or received record is damaged.");

    private int ReadLength()
    {
        int length = ReadInt();
        return length >= 0 && length <= bytes.Length - _position ? length : throw Damaged();
    }
}
