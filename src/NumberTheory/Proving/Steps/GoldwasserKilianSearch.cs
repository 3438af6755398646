using System.Buffers.Binary;
using System.Security.Cryptography;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>
/// One step of Goldwasser and Kilian (1986): random curves are counted side by side until one has an order s·q with q prime.
/// </summary>
internal static class GoldwasserKilianSearch
{
    // Below this size a search is too short to be worth resuming.
    private const int LeastSavedBits = 96;

    /// <summary>Why the chosen counter cannot finish on this number; null if it can.</summary>
    public static string? Refusal(ProofRequest request)
    {
        long bits = request.Number.GetBitLength();
        int limit = CountLimits.MostBits(MethodOf(request), isPrimeField: true);
        string able = bits <= CountLimits.MostBits(CountMethod.Sea, isPrimeField: true) ? "--counter sea" : "--method ecpp";
        return bits <= limit
            ? null
            : $"Goldwasser-Kilian with this counter cannot finish on {bits} bits (its limit is {limit}); {able} can";
    }

    /// <summary>For n ≥ 41; null if n is composite. Each <paramref name="attempt"/> draws other curves.</summary>
    public static async Task<EllipticStep?> FindStepAsync(
        BigInteger n, ProofRequest request, int attempt, JobContext context, CancellationToken cancellation)
    {
        if (Screening.Run(n, cancellation) is not null)
        {
            return null;
        }

        ulong seed = SeedOf(n, request, attempt);
        var position = new SavedPosition(n.GetBitLength() < LeastSavedBits ? new MemoryJournal() : context.Journal, $"gk-v1-{seed:x16}");
        using var losers = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            return await RaceAsync(Start, context.Runner, position, inOrder: request.Seed is not null).ConfigureAwait(false);
        }
        finally
        {
            await losers.CancelAsync().ConfigureAwait(false);
        }

        Task<EllipticStep?> Start(long index)
        {
            ulong trialSeed = new SeededRandom(seed + (ulong)index).Next();
            var trial = new GoldwasserKilianTrial(n, request.Cofactor, MethodOf(request), trialSeed);
            return context.Runner.RunAsync(trial, WorkPriority.Urgent, losers.Token);
        }
    }

    // In order, the lowest-numbered success wins and not the first to finish, so that a seed repeats its proof.
    private static async Task<EllipticStep> RaceAsync(
        Func<long, Task<EllipticStep?>> start, IWorkRunner runner, SavedPosition position, bool inOrder)
    {
        long next = await position.ReadAsync().ConfigureAwait(false);
        List<(Task<EllipticStep?> Trial, long Index)> running = [];
        (EllipticStep? Step, long Index) best = (null, long.MaxValue);
        while (best.Step is null || (inOrder && running.Count > 0 && running[0].Index < best.Index))
        {
            await position.SaveAsync(running.Count > 0 ? running[0].Index : next).ConfigureAwait(false);
            while (best.Step is null && running.Count <= runner.Width)
            {
                running.Add((start(next), next++));
            }

            Task<EllipticStep?> finished = await Task.WhenAny(running.Select(entry => entry.Trial)).ConfigureAwait(false);
            long number = running.Find(entry => entry.Trial == finished).Index;
            running.Remove((finished, number));
            best = await finished.ConfigureAwait(false) is EllipticStep step && number < best.Index ? (step, number) : best;
        }

        await position.DeleteAsync().ConfigureAwait(false);
        return best.Step;
    }

    public static CountMethod MethodOf(ProofRequest request) => request.Counter switch
    {
        CurveCounter.Schoof => CountMethod.Schoof,
        CurveCounter.Sea => CountMethod.Sea,
        _ => CountMethod.Auto,
    };

    private static ulong SeedOf(BigInteger n, ProofRequest request, int attempt) =>
        BinaryPrimitives.ReadUInt64LittleEndian(SHA256.HashData(WireWriter.Encode(writer =>
        {
            writer.WriteBig(n);
            writer.WriteLong((long)(request.Seed ?? 0));
            writer.WriteInt(attempt);
        })));

    /// <summary>How many curves, from the first on, are known to be of no use. Saved once a second at most.</summary>
    private sealed class SavedPosition(IJournal journal, string key)
    {
        private long _savedAt = Environment.TickCount64;
        private bool _isStored;

        public async Task<long> ReadAsync()
        {
            byte[]? row = await journal.ReadAsync(key).ConfigureAwait(false);
            _isStored = row is not null;
            return row?.Length == sizeof(long) ? BinaryPrimitives.ReadInt64LittleEndian(row) : 0;
        }

        public Task SaveAsync(long failed)
        {
            if (Environment.TickCount64 - _savedAt < 1000)
            {
                return Task.CompletedTask;
            }

            (_savedAt, _isStored) = (Environment.TickCount64, true);
            byte[] row = new byte[sizeof(long)];
            BinaryPrimitives.WriteInt64LittleEndian(row, failed);
            return journal.WriteAsync(key, row);
        }

        public Task DeleteAsync() => _isStored ? journal.DeleteAsync(key) : Task.CompletedTask;
    }
}
