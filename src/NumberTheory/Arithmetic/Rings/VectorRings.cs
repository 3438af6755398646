using System.Runtime.Intrinsics;
using Downrun.NumberTheory.Arithmetic.Transforms;
using Downrun.NumberTheory.Arithmetic.Vectors;

namespace Downrun.NumberTheory.Arithmetic.Rings;

/// <summary>Makes each kind of vector ring in each width. <see cref="RingMaker"/> chooses among them.</summary>
internal static class VectorRings
{
    public static LaneRing Schoolbook(LaneKernel kernel, ReadOnlySpan<BigInteger> moduli, int weightLimit = LaneRing.DefaultWeightLimit) =>
        kernel switch
        {
            LaneKernel.Avx512 => new MontgomeryRing<Vector512<double>, Vector512Ops>(moduli, weightLimit),
            LaneKernel.Avx2 => new MontgomeryRing<Vector256<double>, Vector256Ops>(moduli, weightLimit),
            _ => new MontgomeryRing<Vector128<double>, Vector128Ops>(moduli, weightLimit),
        };

    /// <summary>Null if a modulus shares a factor with 2^shape.Bits + 1. The shape must leave the headroom that the weights need.</summary>
    public static LaneRing? TryFourier(LaneKernel kernel, FourierShape shape, ReadOnlySpan<BigInteger> moduli) =>
        RadixInverses.Of(moduli, shape.Bits) is not BigInteger[] inverses ? null
        : shape.Plan.Spread == 1 ? Fourier<Abreast>(kernel, shape, moduli, inverses)
        : Fourier<Spread>(kernel, shape, moduli, inverses);

    public static LaneRing SpecialForm(SpecialFormShape shape) => (LaneKernel)shape.Plan.Spread switch
    {
        LaneKernel.Avx512 => new SpecialFormRing<Vector512<double>, Vector512Ops>(shape),
        LaneKernel.Avx2 => new SpecialFormRing<Vector256<double>, Vector256Ops>(shape),
        _ => new SpecialFormRing<Vector128<double>, Vector128Ops>(shape),
    };

    private static LaneRing Fourier<TLayout>(LaneKernel kernel, FourierShape shape, ReadOnlySpan<BigInteger> moduli, BigInteger[] inverses)
        where TLayout : struct, ILayout => kernel switch
        {
            LaneKernel.Avx512 => new FourierRing<Vector512<double>, Vector512Ops, TLayout>(shape, moduli, inverses),
            LaneKernel.Avx2 => new FourierRing<Vector256<double>, Vector256Ops, TLayout>(shape, moduli, inverses),
            _ => new FourierRing<Vector128<double>, Vector128Ops, TLayout>(shape, moduli, inverses),
        };
}
