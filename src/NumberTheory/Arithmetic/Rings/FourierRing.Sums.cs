using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Transforms;
using Downrun.NumberTheory.Arithmetic.Vectors;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>A factor is a value's two transforms, one after the other. So a factor costs two transforms, and a sum five.</summary>
internal sealed unsafe partial class FourierRing<TVector, TOps, TLayout> : IProductSums
{
    private TVector* _negatedSum;

    public LaneValue NewFactor() => new((nint)Allocate(2 * Length));

    public void SetFactor(LaneValue factor, LaneValue value)
    {
        _plusOne.Evaluate(Digits(factor), Digits(value));
        _plusTwo.Evaluate(Digits(factor) + Length, Digits(value));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumProducts(LaneValue result, ReadOnlySpan<FactorPair> doubled, ReadOnlySpan<FactorPair> plain)
    {
        if (_negatedSum == null)
        {
            _negatedSum = Allocate(2 * Length);
        }

        // Both transforms are linear, so the products can be added as they stand.
        double weight = doubled.IsEmpty ? 0 : 2;
        SubtractProducts(doubled, weight: 0);
        SubtractProducts(plain, weight);

        // The doubling is still owed if nothing plain came after it.
        ReduceSum(Digits(result), _negatedSum, plain.IsEmpty ? weight : 1);
    }

    /// <summary>Uses up the two transforms of a sum, which is to be negated and multiplied by the weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReduceSum(TVector* m, TVector* negatedSum, double weight)
    {
        TVector scale = TOps.Broadcast(-weight * _scale);
        _plusOne.Interpolate(negatedSum);
        _carry.Round(m, negatedSum, scale, scale, 1);
        MultiplyModuloR(m, m, _inverse);
        _plusTwo.Convolve(m, m, new ReducingSum(_modulus, negatedSum + Length, weight));
        _carry.Round(m, m, TOps.Broadcast(_scale), TOps.Broadcast(_upperScale), 2);
    }

    /// <summary>Multiplies the sum by the weight and takes the products from it, two in each pass. No pairs, no change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SubtractProducts(ReadOnlySpan<FactorPair> pairs, double weight)
    {
        TVector* sum = _negatedSum;
        nint rows = Length;
        for (int i = 0; i < pairs.Length; i += 2, weight = 1)
        {
            TVector scale = TOps.Broadcast(weight);
            TVector* a = Digits(pairs[i].Left), b = Digits(pairs[i].Right);
            if (i + 1 == pairs.Length)
            {
                for (nint row = 0; row < rows; row++)
                {
                    Put(sum, row, Scaled(sum, row, scale).MinusProduct(At(a, row, 0), At(b, row, 0)));
                }

                return;
            }

            TVector* c = Digits(pairs[i + 1].Left), d = Digits(pairs[i + 1].Right);
            for (nint row = 0; row < rows; row++)
            {
                var first = Scaled(sum, row, scale).MinusProduct(At(a, row, 0), At(b, row, 0));
                Put(sum, row, first.MinusProduct(At(c, row, 0), At(d, row, 0)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexVector<TVector, TOps> Scaled(TVector* values, nint row, TVector scale) =>
        new(TOps.Multiply(values[2 * row], scale), TOps.Multiply(values[(2 * row) + 1], scale));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(TVector* values, nint row, ComplexVector<TVector, TOps> value)
    {
        values[2 * row] = value.Re;
        values[(2 * row) + 1] = value.Im;
    }

    private readonly struct ReducingSum(TVector* modulus, TVector* negatedSum, double weight) : IPointwise<TVector, TOps>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ComplexVector<TVector, TOps> Apply(ComplexVector<TVector, TOps> value, nint firstRow, int offset) =>
            (value * At(modulus, firstRow, offset)).Plus(TOps.Broadcast(weight), At(negatedSum, firstRow, offset));
    }
}
