using System.Collections;
using Downrun.NumberTheory.Searching.Forms;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>Which values of a window are left, and how far it is sieved. Pieces of the sieve may strike at the same time.</summary>
internal sealed class WindowState(Window window, int forms)
{
    private BitArray _isAlive = new(window.Length, true);
    private BitArray _isInexact = new(window.Length);

    public Window Window => window;

    /// <summary>For each form, the bound up to which all primes have been tried on the whole window.</summary>
    public long[] Depths { get; private init; } = new long[forms];

    /// <summary>For each form, the index below which its next depth is reached already.</summary>
    public long[] Cursors { get; private init; } = new long[forms];

    /// <summary>The index below which the values have had their <see cref="Admission"/>.</summary>
    public long AdmittedEnd { get; private set; } = window.Start;

    public static WindowState Read(WireReader reader)
    {
        Window held = Window.Read(reader);
        BitArray isAlive = ReadBits();
        long firstDepth = reader.ReadLong();

        // Release 1.1.0 saved no more, of its one form.
        return reader.IsAtEnd
            ? new WindowState(held, 1) { _isAlive = isAlive, Depths = [firstDepth] }
            : new WindowState(held, 0)
            {
                _isAlive = isAlive,
                Depths = [firstDepth, .. reader.ReadList(reader.ReadLong)],
                Cursors = reader.ReadList(reader.ReadLong),
                AdmittedEnd = reader.ReadLong(),
                _isInexact = ReadBits(),
            };

        BitArray ReadBits() => new(reader.ReadBytes().ToArray()) { Length = held.Length };
    }

    public void Write(WireWriter writer)
    {
        window.Write(writer);
        WriteBits(_isAlive);
        writer.WriteLong(Depths[0]);
        writer.WriteList(Depths[1..], writer.WriteLong);
        writer.WriteList(Cursors, writer.WriteLong);
        writer.WriteLong(AdmittedEnd);
        WriteBits(_isInexact.HasAnySet() ? _isInexact : new BitArray(0));

        void WriteBits(BitArray bits)
        {
            byte[] bytes = new byte[(bits.Length + 7) / 8];
            lock (_isAlive)
            {
                bits.CopyTo(bytes, 0);
            }

            writer.WriteBytes(bytes);
        }
    }

    /// <summary>The indices that are left, from the given one on.</summary>
    public IEnumerable<long> Survivors(long from) => IndicesOf(_isAlive, from, window.End);

    public long CountInexact(long from, long end) => IndicesOf(_isInexact, from, end).Count();

    /// <summary>Takes in the admissions of the next values.</summary>
    public void Admit(byte[] admissions)
    {
        foreach (Admission admission in admissions.Cast<Admission>())
        {
            int place = (int)(AdmittedEnd++ - window.Start);
            _isAlive[place] &= admission == Admission.Admitted;
            _isInexact[place] = admission == Admission.Inexact;
        }
    }

    /// <summary>It may read while another piece strikes; a stale bit costs only a needless check.</summary>
    public bool HitsSurvivor(Strike strike)
    {
        for (long place = strike.First - window.Start; place < window.Length; place += StrideOf(strike))
        {
            if (_isAlive[(int)place])
            {
                return true;
            }
        }

        return false;
    }

    /// <param name="spared">These stay as they are.</param>
    public void Apply(Strike[] strikes, Window spared)
    {
        lock (_isAlive)
        {
            long[] kept = [.. IndicesOf(_isAlive, spared.Start, spared.End)];
            foreach (Strike strike in strikes)
            {
                for (long place = strike.First - window.Start, stride = StrideOf(strike); place < window.Length; place += stride)
                {
                    _isAlive[(int)place] = false;
                }
            }

            Array.ForEach(kept, index => _isAlive[(int)(index - window.Start)] = true);
        }
    }

    private long StrideOf(Strike strike) => strike.Step == 0 ? window.Length : strike.Step;

    private IEnumerable<long> IndicesOf(BitArray bits, long from, long end)
    {
        for (long index = Math.Max(from, window.Start); index < Math.Min(end, window.End); index++)
        {
            if (bits[(int)(index - window.Start)])
            {
                yield return index;
            }
        }
    }
}
