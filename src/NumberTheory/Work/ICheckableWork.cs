namespace Downrun.NumberTheory.Work;

/// <summary>
/// An item that a stranger may compute: no verdict and no find rests on its result, and a false one that is credible costs only time.
/// Every item that does not implement this needs trust.
/// </summary>
internal interface ICheckableWork<TResult>
{
    /// <summary>Whether a stranger's result may be used as it is. Far cheaper than the item. If not, the item is repeated.</summary>
    bool IsCredible(TResult claimed);

    /// <summary>False only if no sound machine, of whatever speed, claims this where a trusted one has got that.</summary>
    bool Agrees(TResult claimed, TResult repeated);
}
