using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Proving.Ecpp;
using Downrun.NumberTheory.Proving.Outlines;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>The one downrun, for local threads and for grains.</summary>
internal static class ProofDriver
{
    /// <summary>
    /// Proves the number, going on from whatever the journal holds. A prime's certificate is verified before it is returned.
    /// </summary>
    /// <param name="showSteps">Told the finished steps from the top, unverified, whenever there may be more.</param>
    public static async Task<ProofOutcome> RunAsync(
        ProofRequest request, JobContext context, CancellationToken cancellation, Action<Certificate>? showSteps = null)
    {
        BigInteger n = request.Number;
        ArgumentOutOfRangeException.ThrowIfNegative(n.Sign, nameof(request));
        if (n <= ulong.MaxValue && DecideSmall(request, cancellation) is ProofOutcome small)
        {
            return small;
        }

        if (request.Safe && FileFormat.Of(request.Format).SafePrimeRefusal is string refusal)
        {
            return new ProofOutcome.Undecided(refusal);
        }

        using var run = new ProofRun(request, context, cancellation) { ShowSteps = showSteps };
        return await run.RunAsync().ConfigureAwait(false);
    }

    /// <summary>
    /// The steps in the journal that hang together from the top, unverified.
    /// Orders that await their curves get them here, and are not saved.
    /// </summary>
    public static async Task<Certificate> ReadSavedStepsAsync(
        ProofRequest request, IJournal journal, IWorkRunner runner, CancellationToken cancellation)
    {
        ProofTreeState tree = await ReadTreeAsync(request, journal, cancellation).ConfigureAwait(false);
        var context = new JobContext(runner, new MemoryJournal());
        var curves = new CurveBuilding(context, new SavedChecks(context), request.Seed ?? 0, cancellation);
        for (int attempt = 0; attempt < CurveBuilding.MostAttempts; attempt++)
        {
            ILookup<bool, ProofNode> byLength =
                tree.Root.Descendants().Where(node => node.Order is not null).ToLookup(node => curves.IsLong(node.Order!));
            ProofNode[][] batches = [.. byLength[true].Chunk(1), .. byLength[false].Chunk(LaneRing.Width)];
            await Task.WhenAll(batches.Select(batch => BuildAsync(batch, attempt))).ConfigureAwait(false);
        }

        return tree.ToCertificate();

        async Task BuildAsync(ProofNode[] batch, int attempt)
        {
            var orders = Array.ConvertAll(batch, node => node.Order!);
            ProofStep?[] steps = (await curves.BuildAsync(orders, attempt).ConfigureAwait(false)).Steps;
            foreach ((ProofNode node, ProofStep? step) in batch.Zip(steps).Where(pair => pair.Second is not null))
            {
                node.Set(null, step);
            }
        }
    }

    /// <summary>The descent that the journal and the request hold.</summary>
    public static async Task<List<OutlineStep>> ReadOutlineAsync(ProofRequest request, IJournal journal, CancellationToken cancellation) =>
        (await ReadTreeAsync(request, journal, cancellation).ConfigureAwait(false)).ToOutline(cancellation);

    private static async Task<ProofTreeState> ReadTreeAsync(ProofRequest request, IJournal journal, CancellationToken cancellation)
    {
        var tree = new ProofTreeState(request);
        await tree.LoadAsync(new ProofRows(journal, _ => { }), cancellation).ConfigureAwait(false);
        tree.TakeGiven(tree.Root);
        return tree;
    }

    /// <summary>Below 2^64 the deterministic test decides, and is the certificate too. Null where steps are wanted all the same.</summary>
    private static ProofOutcome? DecideSmall(ProofRequest request, CancellationToken cancellation)
    {
        BigInteger n = request.Number, half = (n - 1) / 2;
        if (n < 2)
        {
            return new ProofOutcome.NotPrime();
        }

        if (Screening.Run(n, cancellation) is Compositeness evidence)
        {
            return new ProofOutcome.Composite(evidence);
        }

        if (request.Safe && !SmallPrimes.IsSmallPrime(half))
        {
            return new ProofOutcome.NotSafe(half < 2 ? null : Screening.Run(half, cancellation));
        }

        bool wantsSteps = !request.Safe && new ProofTreeState(request).NeedsStep(n);
        return wantsSteps ? null : new ProofOutcome.Prime(new Certificate(n, []), 0);
    }
}
