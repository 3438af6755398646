using System.Security.Cryptography;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Certificates;

/// <summary>
/// Checks steps, and saves as it goes: the SHA-256 of each step that has passed, and the place that a long check has reached. Its rows
/// are sealed, so a step is taken for checked only if it is the same to the last bit. The journal must be as trusted as this process.
/// </summary>
internal sealed class SavedChecks(JobContext context)
{
    private readonly HashSet<string> _passed = [];
    private Task _lastWrite = Task.CompletedTask;
    private int _rows;

    /// <summary>Whether the given number of curve steps of this size take too long to share one item.</summary>
    public static bool AreLong(long bits, int count, JobContext context) => PointOrder.Seconds((int)bits, count) > context.PieceSeconds;

    public async Task LoadAsync()
    {
        _rows = await LoadFromAsync(context.Journal).ConfigureAwait(false);
        await LoadFromAsync(context.EarlierChecks ?? new MemoryJournal()).ConfigureAwait(false);
    }

    /// <summary>Takes over what another journal says has passed, and returns the number of its rows.</summary>
    public async Task<int> LoadFromAsync(IJournal journal)
    {
        int rows = 0;
        for (; await journal.ReadSealedAsync(RowKey(rows), context.ReportWrongResult).ConfigureAwait(false) is { } row; rows++)
        {
            lock (_passed)
            {
                _passed.UnionWith(row.ReadList(() => Convert.ToHexStringLower(row.ReadBytes())));
            }
        }

        return rows;
    }

    public bool HasPassed(ProofStep step)
    {
        lock (_passed)
        {
            return _passed.Count > 0 && _passed.Contains(HashOf(step));
        }
    }

    /// <summary>For each step null, or the condition that fails. Curve steps should be of similar size.</summary>
    public async Task<string?[]> CheckAsync(IReadOnlyList<ProofStep> steps, WorkPriority priority, CancellationToken cancellation)
    {
        bool isLong = steps.Any(step => IsLong(step, steps.Count));
        if (isLong && steps.Count > 1)
        {
            string?[][] each = await Task.WhenAll(steps.Select(step => CheckAsync([step], priority, cancellation))).ConfigureAwait(false);
            return Array.ConvertAll(each, one => one[0]);
        }

        string?[] failures = isLong
            ? [await CheckInPiecesAsync(steps[0], priority, cancellation).ConfigureAwait(false)]
            : await context.Runner.RunAsync(new StepCheckWork(steps), priority, cancellation).ConfigureAwait(false);
        if (failures.Length != steps.Count)
        {
            return [.. steps.Select(_ => "its check gave no answer")];
        }

        await RecordAsync(steps.Where((_, i) => failures[i] is null)).ConfigureAwait(false);
        return failures;
    }

    /// <summary>Saves that these steps have passed, here or in a journal that was loaded.</summary>
    public Task RecordAsync(IEnumerable<ProofStep> steps)
    {
        string[] hashes = [.. steps.Select(HashOf)];
        lock (_passed)
        {
            _passed.UnionWith(hashes);
            return hashes.Length == 0 ? Task.CompletedTask : _lastWrite = AfterAsync(_lastWrite, RowKey(_rows++));
        }

        async Task AfterAsync(Task before, string key)
        {
            await before.ConfigureAwait(false);
            await context.Journal.WriteSealedAsync(
                key, writer => writer.WriteList(hashes, hash => writer.WriteBytes(Convert.FromHexString(hash))))
                .ConfigureAwait(false);
        }
    }

    private static double SecondsOfPower(int bits) => bits * ExactRings.Maker.Chooser.SecondsPerSquaring(bits, 1);

    private static string HashOf(ProofStep step) => Convert.ToHexStringLower(SHA256.HashData(StepWire.Encode(step)));

    private static string RowKey(int index) => FormattableString.Invariant($"checked/{index}");

    private bool IsLong(ProofStep step, int count) => step is EllipticStep
        ? AreLong(step.N.GetBitLength(), count, context)
        : step.N > ulong.MaxValue && SecondsOfPower((int)step.N.GetBitLength()) > context.PieceSeconds;

    private Task<string?> CheckInPiecesAsync(ProofStep step, WorkPriority priority, CancellationToken cancellation) =>
        step is EllipticStep curve ? CheckCurveAsync(curve, priority, cancellation) : CheckClassicalAsync(step, priority, cancellation);

    /// <summary>The conditions are plain code, so they get a thread that mostly waits for their ladders.</summary>
    private async Task<string?> CheckClassicalAsync(ProofStep step, WorkPriority priority, CancellationToken cancellation)
    {
        var rows = new JournalSection(context.Journal, $"checking/{HashOf(step)}/");
        Rung Climb(Ladder ladder) => ClimbAsync(ladder, rows, priority, cancellation).GetAwaiter().GetResult();
        string? Check() => ClassicalConditions.Check(step, Climb, cancellation);
        string? failure =
            await Task.Factory.StartNew(Check, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default).ConfigureAwait(false);
        await rows.DiscardAsync().ConfigureAwait(false);
        return failure;
    }

    /// <summary>A step may need thousands of short ladders, whose rows would fill the store.</summary>
    private async Task<Rung> ClimbAsync(Ladder ladder, IJournal rows, WorkPriority priority, CancellationToken cancellation)
    {
        double seconds = ladder.ExactSeconds;
        IJournal journal = seconds > context.ShortPieceSeconds ? rows : new MemoryJournal();
        int bits = seconds > context.PieceSeconds ? (int)Math.Ceiling(ladder.Bits * context.PieceSeconds / seconds) : ladder.Bits;
        string key = Convert.ToHexStringLower(SHA256.HashData(WireWriter.Encode(writer => LadderWire.WriteLadder(writer, ladder))));
        WireReader? saved = await journal.ReadSealedAsync(key, context.ReportWrongResult).ConfigureAwait(false);
        Rung rung = saved is null ? ladder.Bottom() : LadderWire.ReadRung(saved);
        while (!ladder.EndsAt(rung))
        {
            rung = await context.Runner.RunAsync(new ExactLadderWork(ladder, rung, bits), priority, cancellation).ConfigureAwait(false);
            await journal.WriteSealedAsync(key, writer => LadderWire.WriteRung(writer, rung)).ConfigureAwait(false);
        }

        return rung;
    }

    private async Task<string?> CheckCurveAsync(EllipticStep step, WorkPriority priority, CancellationToken cancellation)
    {
        int length = (int)step.N.GetBitLength(), bits = (int)Math.Ceiling(length * context.PieceSeconds / PointOrder.Seconds(length, 1));
        string key = $"checking/{HashOf(step)}";
        WireReader? saved = await context.Journal.ReadSealedAsync(key, context.ReportWrongResult).ConfigureAwait(false);
        var piece = new CheckPiece(saved is null ? null : CheckPieceWork.ReadProgress(saved), null);
        while (true)
        {
            piece =
                await context.Runner.RunAsync(new CheckPieceWork(step, piece.Progress, bits), priority, cancellation).ConfigureAwait(false);
            if (piece.Progress is null)
            {
                await context.Journal.DeleteAsync(key).ConfigureAwait(false);
                return piece.Failure;
            }

            await context.Journal.WriteSealedAsync(key, writer => CheckPieceWork.WriteProgress(writer, piece.Progress))
                .ConfigureAwait(false);
        }
    }
}
