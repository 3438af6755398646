using System.Buffers;
using System.Runtime.CompilerServices;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Transforms;
using Downrun.NumberTheory.Arithmetic.Vectors;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>
/// Montgomery's multiplication by wrapped convolutions (McLaughlin 2004), with R = βⁿ + 1. The quotient m = ab/N is found
/// modulo R, and the product (ab − mN)/R, which is below N, modulo βⁿ + 2, where R is −1. Each convolution is a complex
/// transform of n/2 points, with the upper digits as imaginary parts (Crandall and Fagin 1994).
/// It takes a modulus for each lane, or one that is spread over all. It is exact if its shape is.
/// </summary>
internal sealed unsafe partial class FourierRing<TVector, TOps, TLayout> : VectorRing<TVector, TOps>
    where TVector : unmanaged
    where TOps : struct, IVectorOps<TVector>
    where TLayout : struct, ILayout
{
    private readonly FourierPlan _plan;
    private readonly FourierTransform<TVector, TOps, TLayout> _plusOne;
    private readonly FourierTransform<TVector, TOps, TLayout> _plusTwo;
    private readonly FourierCarry<TVector, TOps, TLayout> _carry;
    private readonly double _scale;
    private readonly double _upperScale;

    // All in transformed form.
    private readonly TVector* _inverse;
    private readonly TVector* _modulus;
    private readonly TVector* _first;
    private readonly TVector* _second;
    private readonly TVector* _secondModuloR;

    /// <param name="inverses">Of the moduli, modulo R and centred.</param>
    public FourierRing(FourierShape shape, ReadOnlySpan<BigInteger> moduli, ReadOnlySpan<BigInteger> inverses)
        : base(moduli, shape.DigitBits, 2 * shape.Plan.Rows)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(shape.Plan.Spread, TLayout.IsSpread ? TOps.Width : 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(moduli.Length * shape.Plan.Spread, TOps.Width);
        IsExact = shape.IsExact;
        _plan = shape.Plan;
        _plusOne = new(_plan, Wrap.RootOfMinusOne);
        _plusTwo = new(_plan, Wrap.RootOfMinusTwo);
        _carry = new(shape, Allocate(2));
        _scale = 1.0 / _plan.Points;
        _upperScale = _scale / _plusTwo.ImaginaryScale;
        _inverse = Allocate(Length);
        _modulus = Allocate(Length);
        _first = Allocate(Length);
        _second = Allocate(Length);
        _secondModuloR = Allocate(Length);
        for (int lane = 0; lane < Count; lane++)
        {
            Write(_inverse, lane, inverses[lane]);
            Write(_modulus, lane, Moduli[lane]);
            SetRadix(lane, (BigInteger.One << shape.Bits) + 1);
        }

        _plusOne.Evaluate(_inverse, _inverse);
        _plusTwo.Evaluate(_modulus, _modulus);
    }

    public override bool IsExact { get; }

    public override double RoundingError => _carry.LargestError;

    /// <summary>Nine transforms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Multiply(LaneValue result, LaneValue a, LaneValue b)
    {
        TVector* m = Digits(result);
        _plusTwo.Evaluate(_second, Digits(b));
        _plusOne.Evaluate(_secondModuloR, Digits(b));
        _plusTwo.Evaluate(_first, Digits(a));
        MultiplyModuloR(m, Digits(a), _secondModuloR);
        MultiplyModuloR(m, m, _inverse);
        Reduce(m, _first, _second);
    }

    /// <summary>Seven transforms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Square(LaneValue result, LaneValue a)
    {
        TVector* m = Digits(result);
        _plusTwo.Evaluate(_first, Digits(a));
        _plusOne.Convolve(m, Digits(a), default(Squaring));
        _carry.Round(m, m, TOps.Broadcast(_scale), TOps.Broadcast(_scale), 1);
        MultiplyModuloR(m, m, _inverse);
        Reduce(m, _first, _first);
    }

    public override void Combine(LaneValue result, int aFactor, LaneValue a, int bFactor, LaneValue b) =>
        _carry.Combine(Digits(result), aFactor, Digits(a), bFactor, Digits(b));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Scale(LaneValue result, LaneValue a, ReadOnlySpan<int> factors)
    {
        TVector factor = TLayout.IsSpread ? TOps.Broadcast(factors[0]) : Widen(factors);
        _carry.Round(Digits(result), Digits(a), factor, factor, 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Write(TVector* digits, int lane, BigInteger value)
    {
        // Just below R/2 the balanced digits carry into one more, which the top digit takes back.
        int count = 2 * _plan.Points;
        double[] split = ArrayPool<double>.Shared.Rent(count + 1);
        SignedDigits.Split(value, split, 1, count + 1, DigitBits);
        split[count - 1] += split[count] * (1L << DigitBits);
        for (int run = 0, next = 0; run < 2 * _plan.Spread; run++)
        {
            double* place = StartOfRun(digits, lane, run);
            for (int end = next + _plan.Rows; next < end; next++, place += 2 * TOps.Width)
            {
                *place = split[next];
            }
        }

        ArrayPool<double>.Shared.Return(split);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override BigInteger Read(TVector* digits, int lane)
    {
        double[] split = ArrayPool<double>.Shared.Rent(2 * _plan.Points);
        for (int run = 0, next = 0; run < 2 * _plan.Spread; run++)
        {
            double* place = StartOfRun(digits, lane, run);
            for (int end = next + _plan.Rows; next < end; next++, place += 2 * TOps.Width)
            {
                split[next] = *place;
            }
        }

        BigInteger value = SignedDigits.Join(split, 1, 2 * _plan.Points, DigitBits);
        ArrayPool<double>.Shared.Return(split);
        return value;
    }

    /// <summary>A number's digits run down the real parts of each of its lanes, and then down the imaginary parts.</summary>
    private double* StartOfRun(TVector* digits, int lane, int run) =>
        (double*)(digits + (run / _plan.Spread)) + lane + (run % _plan.Spread);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyModuloR(TVector* result, TVector* digits, TVector* transformed)
    {
        _plusOne.Convolve(result, digits, new Times(transformed));
        _carry.Round(result, result, TOps.Broadcast(_scale), TOps.Broadcast(_scale), 1);
    }

    /// <summary>Turns the quotient m into mN − ab.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reduce(TVector* m, TVector* a, TVector* b)
    {
        _plusTwo.Convolve(m, m, new Reducing(_modulus, a, b));
        _carry.Round(m, m, TOps.Broadcast(_scale), TOps.Broadcast(_upperScale), 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexVector<TVector, TOps> At(TVector* values, nint firstRow, int offset)
    {
        TVector* first = values + (2 * firstRow);
        return new(first[2 * offset], first[(2 * offset) + 1]);
    }

    private readonly struct Squaring : IPointwise<TVector, TOps>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ComplexVector<TVector, TOps> Apply(ComplexVector<TVector, TOps> value, nint firstRow, int offset) => value * value;
    }

    private readonly struct Times(TVector* factors) : IPointwise<TVector, TOps>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ComplexVector<TVector, TOps> Apply(ComplexVector<TVector, TOps> value, nint firstRow, int offset) =>
            value * At(factors, firstRow, offset);
    }

    private readonly struct Reducing(TVector* modulus, TVector* a, TVector* b) : IPointwise<TVector, TOps>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ComplexVector<TVector, TOps> Apply(ComplexVector<TVector, TOps> value, nint firstRow, int offset) =>
            (value * At(modulus, firstRow, offset)).MinusProduct(At(a, firstRow, offset), At(b, firstRow, offset));
    }
}
