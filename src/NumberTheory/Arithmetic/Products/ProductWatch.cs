using Downrun.NumberTheory.Arithmetic.Rings;

namespace Downrun.NumberTheory.Arithmetic.Products;

/// <summary>
/// Watches the roundings of a computation's <see cref="LongProducts"/>. Random operands never come near an error. Those with a
/// short pattern in their digits, such as (2^p + 1)/3, do, and the computation is then done again by the library alone.
/// </summary>
internal sealed class ProductWatch
{
    /// <summary>Rings end at some length, and products do not. Longer ones count as several of this length.</summary>
    private const int AlwaysPayingBits = 1 << 20;

    private ProductWatch(bool mayTransform) => MayTransform = mayTransform;

    public bool MayTransform { get; }

    /// <param name="mayTransform">False to leave all to the library.</param>
    public static T Run<T>(bool mayTransform, Func<ProductWatch, T> compute)
    {
        try
        {
            return compute(new ProductWatch(mayTransform));
        }
        catch (RoundingException)
        {
            return compute(new ProductWatch(mayTransform: false));
        }
    }

    /// <summary>
    /// Whether compiling the transform is worth it, for a caller whose work is about the given number of products of this length.
    /// </summary>
    public static bool Pays(int bits, double products) =>
        QuickRings.Maker.Chooser.Choose(Math.Min(bits, AlwaysPayingBits), weightLimit: 2,
            products * Math.Max(1, bits / AlwaysPayingBits)).Kind == RingKind.FourierSpread;

    public void Note(double error)
    {
        if (MayTransform && !(error < LaneRing.DoubtfulError))
        {
            throw new RoundingException();
        }
    }

    private sealed class RoundingException : Exception;
}
