using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Proving.Testing;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>
/// What a value gets once all its forms have passed Fermat's test: their proofs, or else the test of a special form or Baillie–PSW.
/// Each confirms a "composite" before it says so.
/// </summary>
internal sealed class FollowUp(SearchPlan plan, JobContext context, Action<FormattableString> report)
{
    /// <summary>Open proofs take turns, so a find may wait this long for later ones.</summary>
    private const double OpenSecondsPerThread = 0.2;

    private SearchRequest Request => plan.Request;

    /// <summary>A shorter proof, of about 300 digits, is over too soon to be worth saving on its way.</summary>
    private double LeastSavedSeconds => context.ShortPieceSeconds / 5;

    /// <summary>A find for each form, or none.</summary>
    public async Task<List<Find>> RunAsync(Passer[] passers, IJournal rows, CancellationToken cancellation)
    {
        List<Find> finds = [];
        foreach (Passer passer in passers)
        {
            Find? find = IsSettled(passer) ? passer.Find : await SettleAsync(passer.Find, rows, cancellation).ConfigureAwait(false);
            if (find is null)
            {
                return [];
            }

            finds.Add(find);
        }

        return finds;
    }

    /// <summary>How many values to follow up at once: many where each takes less time than saving its finds.</summary>
    public int MostOpen(Passer[][] values)
    {
        int threads = context.Runner.Width;
        if (values.All(passers => passers.All(IsSettled)))
        {
            return values.Length;
        }

        double seconds = ProofForecast.RelativeCost(plan.NumberOf(values[^1][0].Find)) * plan.Forms.Count;
        return (int)(threads * Math.Max(OpenSecondsPerThread / seconds, 1)) + 1;
    }

    private bool IsSettled(Passer passer) => Request.Prove ? passer.Find.Certificate is not null : passer.IsConfirmed;

    private async Task<Find?> SettleAsync(Find find, IJournal rows, CancellationToken cancellation)
    {
        BigInteger n = plan.NumberOf(find);
        string subject = $"{(Request.Prove ? "proving" : "confirming")} {Request.Variable}={Big.ToDecimal(plan.Text.VariableOf(find))}";
        JobContext inner = context with
        {
            Journal = CheapStepSearch.EcppSeconds(n) < LeastSavedSeconds ? new MemoryJournal() : SearchRun.RowsOf(find.Place, rows),
            Report = progress => report($"{subject}, at {Math.Floor(100 * progress.Fraction)}%"),
        };
        ProofOutcome? outcome = Request.Prove
            ? await ProofDriver.RunAsync(new ProofRequest(n) { Format = Request.Format }, inner, cancellation).ConfigureAwait(false)
            : null;
        if (outcome is ProofOutcome.Prime or ProofOutcome.Composite)
        {
            return outcome is ProofOutcome.Prime prime ? find with { Certificate = prime.Certificate } : null;
        }

        TestMethod method = SpecialFormMethod.For(n) ?? TestCatalog.Default;
        MethodResult result = await TestCatalog.RunAsync(method, n, new TestOptions(), inner, cancellation).ConfigureAwait(false);
        return result.Verdict switch
        {
            TestVerdict.Composite => null,
            TestVerdict.Undecided => throw SearchRun.TooManyFaults(),
            _ => find,
        };
    }
}
