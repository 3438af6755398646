using Downrun.NumberTheory.Searching.Forms;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>
/// Sieves one window by all forms, on the job's workers. A candidate is struck only after a second work item has checked why.
/// </summary>
/// <param name="report">Told what the sieve is doing.</param>
internal sealed class WindowSieve(SearchPlan plan, JobContext context, Action<FormattableString> report)
{
    private const string Key = "sieve";

    /// <summary>An admission takes about as long as a product of the value's size, so a piece of this many bits takes some 50 ms.</summary>
    private const int AdmittedBitsPerPiece = 1 << 23;
    private const int MostAdmittedPerPiece = 1 << 15;

    /// <summary>A sieve that is over sooner is not worth saving.</summary>
    private static readonly TimeSpan SavePeriod = TimeSpan.FromSeconds(3);

    private long _lastSave;

    public Task DiscardAsync() => context.Journal.DeleteAsync(Key);

    /// <summary>Finishes the saved window if it holds the index, and else a new one that starts there and ends by the end.</summary>
    public async Task<WindowState> SieveAsync(long index, long end, CancellationToken cancellation)
    {
        WireReader? saved = await context.Journal.ReadSealedAsync(Key, context.ReportWrongResult).ConfigureAwait(false);
        WindowState? held = saved is null ? null : WindowState.Read(saved);
        WindowState state = held is not null && held.Window.Start <= index && index < held.Window.End
            ? held
            : new WindowState(plan.WindowAt(index, end), plan.Forms.Count);
        long started = _lastSave = context.Clock.GetTimestamp();
        await AdmitAsync(state, cancellation).ConfigureAwait(false);
        while (NextRound(state) is (int form, long goal))
        {
            await DeepenAsync(state, form, goal, cancellation).ConfigureAwait(false);
        }

        if (_lastSave != started)
        {
            await context.Journal.WriteSealedAsync(Key, state.Write).ConfigureAwait(false);
        }

        return state;
    }

    private static bool IsWithin(SievePiece piece, Strike strike) =>
        strike.Prime > Math.Max(piece.Above, 1) && strike.Prime <= piece.Bound
        && strike.First >= piece.Window.Start && strike.First < piece.Window.End
        && strike.Step >= 0 && strike.Step <= strike.Prime;

    private int MostOpen() => (3 * context.Runner.Width) + 1;

    private async Task AdmitAsync(WindowState state, CancellationToken cancellation)
    {
        CandidateForm[] dividing = [.. plan.Forms.Select(form => form.Candidates).Where(form => form.MayBeInexact)];
        if (dividing.Length == 0 && !plan.Request.PrimesOnly)
        {
            return;
        }

        long bits = plan.Forms.Sum(form => form.Costs.MostBits(state.Window));
        int length = (int)Math.Clamp(AdmittedBitsPerPiece / bits, 1, MostAdmittedPerPiece);
        IEnumerable<Window> pieces = state.Window.Cut(state.AdmittedEnd, length);
        await foreach (List<byte[]> ready in OrderedWork.RunAsync(pieces, RunTwiceAsync, MostOpen, cancellation).ConfigureAwait(false))
        {
            ready.ForEach(state.Admit);
            report($"choosing values, at {state.AdmittedEnd:N0} of {state.Window.End:N0}");
            await SaveIfDueAsync(state).ConfigureAwait(false);
        }

        async Task<byte[]> RunTwiceAsync(Window piece, CancellationToken stop)
        {
            var work = new AdmissionWork(plan.Request, dividing, piece);
            for (int run = 0; run < SearchRun.MostRuns; run++)
            {
                byte[] first = await context.Runner.RunAsync(work, WorkPriority.Urgent, stop).ConfigureAwait(false);
                byte[] second = await context.Runner.RunAsync(work, WorkPriority.Urgent, stop).ConfigureAwait(false);
                if (first.Length == piece.Length && first.AsSpan().SequenceEqual(second))
                {
                    return first;
                }

                context.ReportWrongResult("Two workers disagree on which values a search takes; that piece is done again.");
            }

            throw SearchRun.TooManyFaults();
        }
    }

    /// <summary>
    /// The shallowest form in which going on pays. Those that divide each survivor come last, when the fewest are left.
    /// </summary>
    private (int Form, long Goal)? NextRound(WindowState state)
    {
        var prospect = new SieveProspect(state.Survivors(0).Count(), plan.Costs.MeanTestSeconds(state.Window), plan.Forms.Count);
        IEnumerable<(int, long)?> rounds =
            from form in Enumerable.Range(0, prospect.Survivors == 0 ? 0 : plan.Forms.Count)
            let candidates = plan.Forms[form].Candidates
            let goal = candidates.NextDepth(state.Window, state.Depths[form], prospect, plan.Forms[form].Costs)
            where goal > state.Depths[form]
            orderby candidates is GeneralForm, state.Depths[form]
            select ((int, long)?)(form, goal);
        return rounds.FirstOrDefault();
    }

    private async Task DeepenAsync(WindowState state, int form, long goal, CancellationToken cancellation)
    {
        CandidateForm candidates = plan.Forms[form].Candidates;
        var whole = new SievePiece(state.Window, state.Depths[form], goal);
        IEnumerable<SievePiece> pieces = candidates.Cut(whole, state.Survivors(state.Cursors[form]), plan.Forms[form].Costs);
        Window spared = candidates.SmallValues(state.Window, goal);
        Report();
        IAsyncEnumerable<List<SievePiece>> results =
            OrderedWork.RunAsync(pieces, (piece, stop) => StrikeAsync(state, candidates, piece, spared, stop), MostOpen, cancellation);
        await foreach (List<SievePiece> done in results.ConfigureAwait(false))
        {
            SievePiece last = done[^1];
            bool isAtEnd = last.Window.End == state.Window.End;
            (state.Depths[form], state.Cursors[form]) = isAtEnd ? (last.Bound, 0) : (whole.Above, last.Window.End);
            Report();
            await SaveIfDueAsync(state).ConfigureAwait(false);
        }

        (state.Depths[form], state.Cursors[form]) = (goal, 0);

        void Report() => report(state.Cursors[form] > 0
            ? (FormattableString)$"sieving to {goal:N0}, at value {state.Cursors[form]:N0} of {state.Window.End:N0}"
            : $"sieving, at {state.Depths[form]:N0} of {goal:N0}");
    }

    private async Task<SievePiece> StrikeAsync(
        WindowState state, CandidateForm form, SievePiece piece, Window spared, CancellationToken cancellation)
    {
        for (int run = 0; run < SearchRun.MostRuns; run++)
        {
            var sieve = new SieveWork(form, piece);
            Strike[] claims = await context.Runner.RunAsync(sieve, WorkPriority.Urgent, cancellation).ConfigureAwait(false);
            if (Array.TrueForAll(claims, strike => IsWithin(piece, strike)))
            {
                Strike[] useful = Array.FindAll(claims, state.HitsSurvivor);
                var check = new SieveCheckWork(form, useful);
                if (useful.Length == 0 || await context.Runner.RunAsync(check, WorkPriority.Urgent, cancellation).ConfigureAwait(false))
                {
                    state.Apply(useful, spared);
                    return piece;
                }
            }

            context.ReportWrongResult("A sieve named a divisor that does not divide; its piece is done again.");
        }

        throw SearchRun.TooManyFaults();
    }

    private async Task SaveIfDueAsync(WindowState state)
    {
        if (context.Clock.GetElapsedTime(_lastSave) > SavePeriod)
        {
            await context.Journal.WriteSealedAsync(Key, state.Write).ConfigureAwait(false);
            _lastSave = context.Clock.GetTimestamp();
        }
    }
}
