using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Searching.Forms;

namespace Downrun.NumberTheory.Searching;

/// <summary>One form of a search: how it is sieved, and what it costs.</summary>
internal sealed class PlannedForm
{
    /// <summary>Where a form may fail at any value, its first values are computed beforehand, up to this many bits in all.</summary>
    private const int ProbedBits = 1 << 22;
    private const int MostProbes = 1000;

    /// <exception cref="InputException">The form cannot be read, or has no value, or too large a one, somewhere in the range.</exception>
    public PlannedForm(string text, SearchRequest request, CancellationToken cancellation)
    {
        var general = new GeneralForm(text, request.Variable, request.From, request.Step);
        (long probes, long bits, bool isEverExact) = (0, 0, false);
        for (; probes < Math.Min(request.Count, MostProbes) && (probes < 2 || bits < ProbedBits); probes++)
        {
            cancellation.ThrowIfCancellationRequested();
            FormValue value = general.Evaluate(probes);
            bits += value.Rounded.GetBitLength();
            isEverExact |= value.IsExact;
        }

        // An affine form rises or falls throughout, so its largest value stands at an end.
        general.Evaluate(request.Count - 1);
        AffineTerms? terms = request.Count > 1 ? AffineEvaluator.Analyse(general.Expression, request.From, request.Step) : null;
        if (!isEverExact && (probes == request.Count || terms is { IsNeverExact: true }))
        {
            throw NeverExact();
        }

        Candidates = terms is null ? general : new AffineForm(terms);
        Costs = new CostProfile(Candidates, request.Count, cancellation);
    }

    public CandidateForm Candidates { get; }

    public CostProfile Costs { get; }

    public static InputException NeverExact() => new("the division is not exact for any value of the range");
}
