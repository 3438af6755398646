using System.Diagnostics;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains.Workers;

/// <summary>Fills the piece with the operand's bytes from that offset on. False if the sender's open orders do not name it.</summary>
internal delegate Task<bool> OperandSource(string sender, Guid id, int offset, Memory<byte> piece);

/// <summary>
/// The shared operands that other silos' orders have named. The first order that names one fetches it from its sender, and the
/// others wait for that. So a sender keeps no record of who has what, and an operand that was dropped is simply fetched again.
/// </summary>
internal sealed class OperandCache(GrainSettings settings, OperandSource read)
{
    /// <summary>Small enough that orders and probes, which share the connection, wait only milliseconds behind the pieces.</summary>
    public const int PieceBytes = 1 << 20;

    /// <summary>Enough to hide the round trip of each.</summary>
    private const int PiecesInFlight = 4;

    private static readonly TimeSpan UnusedLifetime = TimeSpan.FromMinutes(1);

    private readonly Dictionary<Guid, Entry> _entries = [];
    private bool _hasGrown;

    /// <summary>Keeps the operands, and starts to fetch those that are missing. Each call needs a <see cref="Release"/>.</summary>
    public Entry[] Hold(string sender, OperandLabel[] labels)
    {
        lock (_entries)
        {
            Entry[] held = Array.ConvertAll(labels, label => Hold(sender, label));
            if (_hasGrown)
            {
                DropOverBudget();
            }

            return held;
        }
    }

    public void Release(Entry[] held)
    {
        lock (_entries)
        {
            foreach (Entry entry in held)
            {
                entry.Users--;
                entry.LastUse = Stopwatch.GetTimestamp();
            }
        }
    }

    /// <summary>Whether there was any that no order has used for a while.</summary>
    public bool DropStale()
    {
        lock (_entries)
        {
            Entry[] stale = [.. Unused().Where(entry => Stopwatch.GetElapsedTime(entry.LastUse) > UnusedLifetime)];
            Array.ForEach(stale, entry => _entries.Remove(entry.Label.Id));
            return stale.Length > 0;
        }
    }

    private Entry Hold(string sender, OperandLabel label)
    {
        if (label.Content is { } small)
        {
            return new Entry(label, Task.FromResult(new EncodedOperand(small)));
        }

        if (!_entries.TryGetValue(label.Id, out Entry? entry) || entry.Content.IsFaulted || entry.Content.IsCanceled)
        {
            entry = _entries[label.Id] = new Entry(label, Task.Run(() => FetchAsync(sender, label)));
            _hasGrown = true;
        }

        entry.Users++;
        return entry;
    }

    /// <summary>Dropping one that an open order holds would free nothing, so those may pass the budget.</summary>
    private void DropOverBudget()
    {
        _hasGrown = false;
        long excess = _entries.Values.Sum(entry => (long)entry.Label.Length) - settings.OperandBudget;
        while (excess > 0 && Unused().MinBy(entry => entry.LastUse) is { } oldest)
        {
            _entries.Remove(oldest.Label.Id);
            excess -= oldest.Label.Length;
        }
    }

    private IEnumerable<Entry> Unused() => _entries.Values.Where(entry => entry.Users == 0);

    private async Task<EncodedOperand> FetchAsync(string sender, OperandLabel label)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(label.Length);
        int pieces = (int)(((long)label.Length + PieceBytes - 1) / PieceBytes);
        await Parallel.ForAsync(0, pieces, new ParallelOptions { MaxDegreeOfParallelism = PiecesInFlight }, async (index, _) =>
        {
            int offset = index * PieceBytes;
            Memory<byte> piece = bytes.AsMemory(offset, Math.Min(PieceBytes, bytes.Length - offset));
            if (!await read(sender, label.Id, offset, piece).ConfigureAwait(false))
            {
                throw new InvalidDataException("The sender no longer has an operand.");
            }
        }).ConfigureAwait(false);

        var operand = new EncodedOperand(bytes);
        return operand.Id == label.Id ? operand : throw new InvalidDataException("An operand was damaged on its way.");
    }

    internal sealed class Entry(OperandLabel label, Task<EncodedOperand> content)
    {
        public OperandLabel Label => label;

        public Task<EncodedOperand> Content => content;

        public int Users { get; set; }

        public long LastUse { get; set; }
    }
}
