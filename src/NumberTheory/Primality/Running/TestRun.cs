using System.Security.Cryptography;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>One run of a classical test on a job's workers: in pieces of bounded length, saved and reported as it goes.</summary>
/// <param name="number">Runs with different numbers share no checkpoints.</param>
internal sealed class TestRun(JobContext context, CancellationToken cancellation, int number = 0) : ILadderRunner
{
    /// <summary>Work this short costs less than its message.</summary>
    private const double InlineSeconds = 0.0005;

    /// <summary>The largest prime below 2^64, modulo which results are remembered.</summary>
    private const ulong FingerprintModulus = ulong.MaxValue - 58;

    private readonly Lock _lock = new();
    private readonly HashSet<ulong> _fingerprints = [];
    private string _stage = "testing";
    private bool _isShortcut;
    private double _expectedSeconds;
    private double _finishedSeconds;

    /// <summary>The length of a work item, and so the most that a crash loses.</summary>
    public double PieceSeconds { get; init; } = context.ShortPieceSeconds;

    public JobContext Context => context;

    public CancellationToken Cancellation => cancellation;

    /// <summary>What the run has saved in the job's journal, to be discarded with its verdict.</summary>
    public JournalSection Rows { get; } = new(context.Journal, "");

    /// <summary>Whether some state came from the journal.</summary>
    public bool HasResumed { get; private set; }

    /// <summary>Whether its ladders are climbed as <see cref="Confirmations.OfWitness"/> says, and not in the quickest way.</summary>
    public bool IsConfirming { get; init; }

    /// <summary>Set when the results fit neither a prime nor a composite, which suggests that one of them is wrong.</summary>
    public bool IsInDoubt { get; set; }

    /// <summary>The low 64 bits of the term in which the last ladder ended. It means little where several ran at once.</summary>
    public ulong? LastResidue { get; private set; }

    /// <summary>Whether the other run has reached every term that this one has. Then neither erred, or both in the same way.</summary>
    public bool Repeats(TestRun other) => _fingerprints.IsSubsetOf(other._fingerprints);

    /// <summary>Names what follows in progress reports, and starts their fraction anew.</summary>
    public void BeginStage(string stage, double expectedSeconds, bool isShortcut = false)
    {
        _isShortcut = isShortcut;
        (_stage, _expectedSeconds, _finishedSeconds) = (IsConfirming ? $"confirming: {stage}" : stage, expectedSeconds, 0);
        Advance(0);
    }

    /// <summary>Counts work as done, in the estimated seconds that the stage was begun with.</summary>
    public void Advance(double seconds)
    {
        lock (_lock)
        {
            _finishedSeconds += seconds;
            double fraction = _expectedSeconds > 0 ? Math.Min(_finishedSeconds / _expectedSeconds, 1) : 0;
            context.Report(new JobProgress(_stage, fraction) { IsShortcut = _isShortcut });
        }
    }

    /// <summary>The key of the saved state of something. Release 1.0.0 has stored rows under these keys.</summary>
    public string KeyOf(Action<WireWriter> writeSubject) =>
        FormattableString.Invariant($"classical/{SealedRows.KeyOf(writeSubject)}-{number}");

    public string KeyOf(string name, BigInteger n) => KeyOf(writer =>
    {
        writer.WriteString(name);
        writer.WriteBig(n);
    });

    /// <summary>The saved state, or null when there is none that can be trusted.</summary>
    public async Task<WireReader?> LoadAsync(string key)
    {
        WireReader? saved = await Rows.ReadSealedAsync(key, context.ReportWrongResult).ConfigureAwait(false);
        HasResumed |= saved is not null;
        return saved;
    }

    public Task<TResult> ComputeAsync<TResult>(ComputeItem<TResult> item, double seconds) => seconds < InlineSeconds
        ? Task.FromResult(item.Execute(NoCache.Instance, cancellation))
        : context.Runner.RunAsync(item, WorkPriority.Urgent, cancellation);

    public async ValueTask<Rung> ClimbAsync(Ladder ladder)
    {
        double seconds = IsConfirming ? ConfirmingLadderWork.SecondsOf(ladder) : ladder.Seconds;
        Rung rung;
        if (seconds <= PieceSeconds)
        {
            rung = await ComputeAsync(Piece(ladder, ladder.Bottom(), ladder.Bits), seconds).ConfigureAwait(false);
            Advance(ladder.Seconds);
        }
        else
        {
            rung = await ClimbInPiecesAsync(ladder, (int)Math.Ceiling(ladder.Bits * PieceSeconds / seconds)).ConfigureAwait(false);
        }

        Remember(rung.Term);
        LastResidue = (ulong)(rung.Term & ulong.MaxValue);
        return rung;
    }

    /// <summary>A long run keeps the seed of its bases, so that it resumes with the same choices.</summary>
    public async Task<RandomBases> DrawBasesAsync(string method, BigInteger n)
    {
        byte[] seed = RandomNumberGenerator.GetBytes(RandomBases.SeedBytes);
        if (_expectedSeconds <= PieceSeconds)
        {
            return new RandomBases(seed);
        }

        if (await LoadAsync(KeyOf(method, n)).ConfigureAwait(false) is WireReader released)
        {
            return new RandomBases((ulong)released.ReadLong());
        }

        string key = KeyOf($"{method} bases", n);
        seed = (await LoadAsync(key).ConfigureAwait(false))?.ReadBytes().ToArray() ?? seed;
        await Rows.WriteSealedAsync(key, writer => writer.WriteBytes(seed)).ConfigureAwait(false);
        return new RandomBases(seed);
    }

    /// <summary>Folds the results of a sweep, in order, computing as many pieces at once as there are cores.</summary>
    public async Task<long> SweepAsync(Sweep sweep)
    {
        double seconds = (sweep.End - sweep.Start) * sweep.SecondsEach;
        string? key = seconds > PieceSeconds ? KeyOf(sweep.Name, sweep.N) : null;
        WireReader? saved = key is null ? null : await LoadAsync(key).ConfigureAwait(false);
        (long next, long value) = saved is null ? (sweep.Start, sweep.Initial) : (saved.ReadLong(), saved.ReadLong());
        Advance((next - sweep.Start) * sweep.SecondsEach);

        // Pieces start short, since most composites show early, and double up to the full length.
        for (double piece = InlineSeconds / 2; next < sweep.End && !sweep.IsSettledBy(value); piece = Math.Min(2 * piece, PieceSeconds))
        {
            double secondsLeftPerCore = (sweep.End - next) * sweep.SecondsEach / context.Runner.Width;
            long length = (long)Math.Max(Math.Min(piece, secondsLeftPerCore) / sweep.SecondsEach, 0) + 1;
            long first = next;
            List<Task<long>> pieces = [];
            for (; pieces.Count < context.Runner.Width && next < sweep.End; next = Math.Min(next + length, sweep.End))
            {
                pieces.Add(ComputeAsync(sweep.Piece(next, Math.Min(next + length, sweep.End)), length * sweep.SecondsEach));
            }

            value = (await Task.WhenAll(pieces).ConfigureAwait(false)).Aggregate(value, sweep.Combine);
            if (key is not null && 4 * piece > PieceSeconds)
            {
                await Rows.WriteSealedAsync(key, writer => Array.ForEach([next, value], writer.WriteLong)).ConfigureAwait(false);
            }

            Advance((next - first) * sweep.SecondsEach);
        }

        Remember(value);
        return value;
    }

    private async Task<Rung> ClimbInPiecesAsync(Ladder ladder, int bits)
    {
        // A confirming run must not go on from what the quick arithmetic has saved.
        string key = KeyOf(writer => LadderWire.WriteLadder(writer, ladder)) + (IsConfirming ? "c" : "");
        double secondsPerBit = ladder.Seconds / ladder.Bits;
        Rung rung = await LoadAsync(key).ConfigureAwait(false) is WireReader saved ? LadderWire.ReadRung(saved) : ladder.Bottom();
        Advance((ladder.Bits - rung.BitsLeft) * secondsPerBit);
        while (!ladder.EndsAt(rung))
        {
            int bitsLeft = rung.BitsLeft;
            rung = await ComputeAsync(Piece(ladder, rung, bits), double.PositiveInfinity).ConfigureAwait(false);
            await Rows.WriteSealedAsync(key, writer => LadderWire.WriteRung(writer, rung)).ConfigureAwait(false);
            Advance((bitsLeft - rung.BitsLeft) * secondsPerBit);
        }

        return rung;
    }

    private ComputeItem<Rung> Piece(Ladder ladder, Rung from, int bits) =>
        IsConfirming ? new ConfirmingLadderWork(ladder, from, bits) : new LadderWork(ladder, from, bits);

    private void Remember(BigInteger term)
    {
        ulong fingerprint = (ulong)BigInteger.Abs(term % FingerprintModulus);
        lock (_lock)
        {
            _fingerprints.Add(fingerprint);
        }
    }
}
