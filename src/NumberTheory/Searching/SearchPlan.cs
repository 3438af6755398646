using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Searching.Forms;

namespace Downrun.NumberTheory.Searching;

/// <summary>A search whose forms have been read, checked and classified, and the windows in which it is sieved.</summary>
internal sealed class SearchPlan
{
    /// <summary>Bounds a search's memory, whatever its range: a bit for each value.</summary>
    public const int LongestWindow = 1 << 22;

    /// <summary>Longer windows repay a deeper sieve, but the first finds should not wait for one.</summary>
    private const double FirstWindowSeconds = 1000;
    private const int WindowGrowth = 3;

    /// <summary>However long the tests, a window leaves enough of them to keep many threads busy.</summary>
    private const int ShortestWindow = 1 << 12;

    /// <summary>About the share of the survivors that the sieve of one more form leaves.</summary>
    private const double SurvivingShare = 0.07;

    /// <summary>The forms of a tuple avoid the smallest primes together, so each later one is about this much likelier prime.</summary>
    private const double TupleGain = 4;

    /// <exception cref="InputException">A form cannot be read, or has no value, or too large a one, somewhere in the range.</exception>
    public SearchPlan(SearchRequest request, CancellationToken cancellation)
    {
        Text = new FindText(request);
        Forms = [.. request.Forms.Select(text => new PlannedForm(text, request, cancellation))];
        Request = request with { Digits = Big.CountDigits(Forms.Max(form => form.Costs.Largest)) };
    }

    public SearchRequest Request { get; }

    public FindText Text { get; }

    public IReadOnlyList<PlannedForm> Forms { get; }

    /// <summary>Of the first form, which takes nearly all the tests.</summary>
    public CostProfile Costs => Forms[0].Costs;

    public long PlaceOf(long index, int form) => (index * Forms.Count) + form;

    public long IndexOf(Find find) => find.Place / Forms.Count;

    public BigInteger NumberOf(Find find) => Forms[(int)(find.Place % Forms.Count)].Candidates.ValueAt(IndexOf(find));

    /// <summary>
    /// Each window costs a few times all before it. For the first find alone, they start at twice the mean gap between finds.
    /// </summary>
    public Window WindowAt(long start, long end)
    {
        long length = Math.Min(end - start, LongestWindow);
        double gap = Forms.Aggregate(TupleGain, (product, form) => product * Math.Log(2) * form.Costs.BitsAt(start) / TupleGain);
        length = Request.First ? (long)Math.Min(length, Math.Max(start, (2 * gap) + 1)) : length;
        double firstWindow = FirstWindowSeconds / Math.Pow(SurvivingShare, Forms.Count - 1);
        double allowed = Math.Max(firstWindow, WindowGrowth * Costs.TestingSeconds(0, start));
        while (length > ShortestWindow && Costs.TestingSeconds(start, start + length) > allowed)
        {
            length = (length + 1) / 2;
        }

        return new Window(start, (int)length);
    }
}
