using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Searching.Forms;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>Cuts a sieve's survivors into batches, and has each tested by one work item and checked by another.</summary>
internal sealed class BatchTester(SearchPlan plan, JobContext context)
{
    private const int MostPerBatch = 2048;

    /// <summary>Below this size lanes are faster than any test of one number.</summary>
    private const int FewestLongBits = 12_000;
    /// <summary>Short enough that all threads finish a window together, and long beside a message.</summary>
    private double BatchSeconds => context.ShortPieceSeconds / 20;

    /// <param name="form">Its place among the plan's forms.</param>
    public IEnumerable<CandidateBatch> Cut(int form, IEnumerable<long> survivors)
    {
        (CandidateForm candidates, CostProfile costs) = (plan.Forms[form].Candidates, plan.Forms[form].Costs);
        using IEnumerator<long> next = survivors.GetEnumerator();
        while (next.MoveNext())
        {
            long bits = costs.BitsAt(next.Current);
            if (bits >= FewestLongBits && TryAlone(candidates, next.Current) is CandidateBatch alone)
            {
                yield return alone;
                continue;
            }

            // Sizes may grow fast along a range, so the batch ends by its cost.
            List<long> indices = [next.Current];
            double seconds = CostProfile.TestSeconds(bits);
            while ((indices.Count % LaneRing.Width != 0 || (seconds < BatchSeconds && indices.Count < MostPerBatch)) && next.MoveNext())
            {
                indices.Add(next.Current);
                bits = costs.BitsAt(next.Current);
                seconds += CostProfile.TestSeconds(bits);
            }

            yield return new CandidateBatch(candidates, [.. indices], CheckedFermat.ForLanes(candidates.FermatBase, bits))
            {
                Seconds = seconds,
            };
        }
    }

    /// <summary>Tests a batch of the first form, and each later form where those before it have passed.</summary>
    /// <param name="rows">Where long tests are saved.</param>
    /// <returns>The values at which all pass. At any other, one form is known to be no prime.</returns>
    public async Task<List<Passer[]>> TestAllFormsAsync(CandidateBatch first, IJournal rows, CancellationToken cancellation)
    {
        List<Passer> passers = await TestAsync(0, first, rows, cancellation).ConfigureAwait(false);
        List<Passer> latest = passers;
        for (int form = 1; form < plan.Forms.Count; form++)
        {
            long[] indices = [.. latest.Select(passer => plan.IndexOf(passer.Find))];
            latest = [];
            foreach (CandidateBatch batch in Cut(form, indices))
            {
                latest.AddRange(await TestAsync(form, batch, rows, cancellation).ConfigureAwait(false));
            }

            passers.AddRange(latest);
        }

        IEnumerable<Passer[]> values = passers.GroupBy(passer => plan.IndexOf(passer.Find), (_, forms) => forms.ToArray());
        return [.. values.Where(forms => forms.Length == plan.Forms.Count)];
    }

    private async Task<List<Passer>> TestAsync(int form, CandidateBatch batch, IJournal sharedRows, CancellationToken cancellation)
    {
        IJournal rows = SearchRun.RowsOf(plan.PlaceOf(batch.Indices[0], form), sharedRows);
        for (int run = 0; run < SearchRun.MostRuns; run++)
        {
            // A second failure may be a rounding error, which only exact arithmetic avoids.
            batch = batch with { Test = batch.Test with { IsExact = run >= 2 } };
            FermatClaim[] claims = batch.IsLong
                ? [await RunInPiecesAsync(batch, rows, FormattableString.Invariant($"fermat-{run}"), cancellation).ConfigureAwait(false)]
                : await context.Runner.RunAsync(new FermatWork(batch), WorkPriority.Urgent, cancellation).ConfigureAwait(false);
            ClaimVerdict[] verdicts = [];
            if (claims.Length == batch.Indices.Length)
            {
                var check = new FermatCheckWork(batch, claims);
                verdicts = await context.Runner.RunAsync(check, WorkPriority.Urgent, cancellation).ConfigureAwait(false);
            }

            bool allHold = Array.TrueForAll(verdicts, verdict => verdict is ClaimVerdict.Holds or ClaimVerdict.ProbablePrime);
            if (verdicts.Length == batch.Indices.Length && allHold)
            {
                return
                [
                    .. from place in Enumerable.Range(0, claims.Length)
                       where batch.Test.Passes(claims[place])
                       let find = new Find(plan.PlaceOf(batch.Indices[place], form))
                       select new Passer(find, verdicts[place] == ClaimVerdict.ProbablePrime),
                ];
            }

            context.ReportWrongResult("A Fermat test failed its check, and is done again.");
        }

        throw SearchRun.TooManyFaults();
    }

    /// <summary>A batch of the one candidate, if its form has a faster kernel than the lanes, or if it is too long to go unsaved.</summary>
    private CandidateBatch? TryAlone(CandidateForm form, long index)
    {
        BigInteger n = form.ValueAt(index);
        if (CandidateBatch.Decide(n) is not null)
        {
            return null;
        }

        var test = CheckedFermat.ForOne(form.FermatBase, n.GetBitLength());
        double inLanes = CostProfile.TestSeconds(n.GetBitLength());
        return inLanes * LaneRing.Width > context.PieceSeconds || test.LadderOf(n).Seconds < inLanes
            ? new CandidateBatch(form, [index], test) { IsLong = true }
            : null;
    }

    private async Task<FermatClaim> RunInPiecesAsync(CandidateBatch batch, IJournal rows, string key, CancellationToken cancellation)
    {
        BigInteger n = batch.Form.ValueAt(batch.Indices[0]);
        (int bits, double seconds) = (batch.Test.LadderOf(n).Bits, batch.Test.LadderOf(n).Seconds);
        bool isSaved = seconds > context.ShortPieceSeconds;
        WireReader? saved = isSaved ? await rows.ReadSealedAsync(key, context.ReportWrongResult).ConfigureAwait(false) : null;
        (int BitsLeft, FermatClaim Claim) state = saved is null
            ? (bits, new FermatClaim(batch.Test.Base, 1))
            : FermatBlocksWork.ReadState(saved);
        int blocks = (int)Math.Ceiling(context.ShortPieceSeconds / seconds * bits / batch.Test.BlockBits);
        while (state.BitsLeft > 0)
        {
            var work = new FermatBlocksWork(n, batch.Test, state, blocks);
            (int bitsLeft, FermatClaim claim) =
                await context.Runner.RunAsync(work, WorkPriority.Urgent, cancellation).ConfigureAwait(false);

            // A piece that got nowhere ends the test, which then fails its check.
            state = (bitsLeft < state.BitsLeft ? bitsLeft : 0, claim);
            if (isSaved)
            {
                await rows.WriteSealedAsync(key, writer => work.WriteResult(writer, state)).ConfigureAwait(false);
            }
        }

        return state.Claim;
    }
}
