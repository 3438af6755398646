using System.Diagnostics.CodeAnalysis;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.PointCounting.PAdic;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Primality;

namespace Downrun.NumberTheory.PointCounting;

/// <summary>Refuses, with an <see cref="InputException"/>, what is not an elliptic curve or would not finish.</summary>
internal static class CountLimits
{
    /// <summary>The highest degree of a field that the methods other than the p-adic one compute in.</summary>
    public const int MostFieldDegree = 32;

    /// <summary>The largest field of a higher degree.</summary>
    public const int MostHighDegreeBits = 2049;

    private const int MostPrimeBits = 8192;

    // A formula is checked on a point, which takes about a minute in a field of this size.
    private const int MostFormulaBits = 16384;

    /// <summary>The methods that can be asked for.</summary>
    public static CountMethod[] Methods { get; } =
        [CountMethod.Auto, CountMethod.Naive, CountMethod.BabyGiant, CountMethod.Schoof, CountMethod.Sea, CountMethod.PAdic];

    /// <summary>The largest field that a method takes, in bits. The p-adic method has its own rule.</summary>
    public static int MostBits(CountMethod method, bool isPrimeField) => method switch
    {
        CountMethod.Naive => isPrimeField ? 32 : 18,
        CountMethod.BabyGiant => isPrimeField ? 88 : 72,
        CountMethod.Schoof => 320,
        CountMethod.Formula => MostFormulaBits,
        _ => 768,
    };

    /// <summary>The method's name on the command line.</summary>
    public static string Name(this CountMethod method) => method switch
    {
        CountMethod.Naive => "naive",
        CountMethod.BabyGiant => "bsgs",
        CountMethod.Schoof => "schoof",
        CountMethod.Sea => "sea",
        CountMethod.PAdic => "padic",
        CountMethod.Formula => "formula",
        _ => "auto",
    };

    /// <summary>Returns the way that the count will take.</summary>
    public static CountRoute Check(CountRequest request, CancellationToken cancellation)
    {
        CurveEquation equation = request.Curve;
        Require(equation.P >= 5 || (equation.P >= 2 && equation.LongTerms.Length == 3), "p must be a prime of at least 5");
        CheckPrime(equation.P, allowsComposite: false, cancellation);
        CheckModulus(equation.P, equation.Modulus, cancellation);
        CheckNotSingular(equation.ToWeierstrass());
        return CheckReach(request, cancellation);
    }

    /// <summary>The part of <see cref="Check"/> that is left for what is known to be an elliptic curve.</summary>
    public static CountRoute CheckReach(CountRequest request, CancellationToken cancellation)
    {
        CurveEquation equation = request.Curve;
        bool isMultiple = request.Degree > 0 && request.Degree % equation.FieldDegree == 0;
        Require(isMultiple, $"the degree must be a positive multiple of {equation.FieldDegree}, the degree of the curve's field");
        double digits = request.Degree * BigInteger.Log10(equation.P);
        Require(digits < NumberExpression.MaxDigits, $"p^{request.Degree} has more than {NumberExpression.MaxDigits:N0} digits");
        Require(request.Method != CountMethod.Formula, "the method formula cannot be asked for");
        long bits = equation.FieldSize.GetBitLength();
        Require(bits <= MostFormulaBits, $"no method can count this curve: its field has {bits} bits, and the limit is {MostFormulaBits}");
        var route = CountRoute.Choose(equation, request.Method, cancellation);
        CheckMethod(route.Curve, route.Method, cancellation);
        return route;
    }

    /// <summary>For a p of at least 2.</summary>
    public static void CheckPrime(BigInteger p, bool allowsComposite, CancellationToken cancellation)
    {
        Require(p.GetBitLength() <= MostPrimeBits, $"p has {p.GetBitLength()} bits, and the limit is {MostPrimeBits}");
        if (allowsComposite || IsPrime(p, cancellation))
        {
            return;
        }

        BigInteger root = p;
        while (PerfectPower.FindRoot(root, 2, cancellation) is BigInteger smaller)
        {
            root = smaller;
        }

        Require(root != p && IsPrime(root, cancellation), "p is composite");
        int degree = Big.RemoveFactor(p, root).Exponent;
        throw new InputException($"p is composite; for the field of {root}^{degree} elements, use --p {root} --degree {degree}");
    }

    /// <summary>Returns the field. The modulus is monic, and p is prime.</summary>
    public static GaloisField CheckModulus(BigInteger p, BigInteger[] modulus, CancellationToken cancellation)
    {
        int degree = modulus.Length - 1;
        const int MostDegree = PolynomialExpression.MostDegree;
        Require(degree is >= 1 and <= MostDegree, $"the modulus must have a degree from 1 to {MostDegree}");
        bool isReduced = Array.TrueForAll(modulus, term => term.Sign >= 0 && term < p);
        Require(modulus[^1].IsOne && isReduced, "the modulus must be monic and reduced");
        bool isWithinReach = degree <= MostFieldDegree || degree * BigInteger.Log(p, 2) < MostHighDegreeBits;
        Require(isWithinReach, $"a modulus of a degree above {MostFieldDegree} is limited to fields of {MostHighDegreeBits} bits");
        var field = GaloisField.Create(p, modulus);
        Require(field.HasIrreducibleModulus(cancellation), "the modulus is not irreducible modulo p");
        return field;
    }

    public static void CheckNotSingular(WeierstrassCurve curve) =>
        CheckNotSingular(curve.Discriminant, curve.IsShort && curve.Field.Characteristic > 2 ? "4a^3 + 27b^2" : "its discriminant");

    public static void CheckNotSingular(GaloisElement discriminant, string name) =>
        Require(!discriminant.IsZero, $"the curve is singular: {name} is 0 in its field");

    public static void Require([DoesNotReturnIf(false)] bool condition, string cause)
    {
        if (!condition)
        {
            throw new InputException(cause);
        }
    }

    private static bool IsPrime(BigInteger p, CancellationToken cancellation) => Screening.Run(p, cancellation) is null;

    private static void CheckMethod(CurveEquation curve, CountMethod method, CancellationToken cancellation)
    {
        if (Takes(curve, method, cancellation))
        {
            return;
        }

        long bits = curve.FieldSize.GetBitLength();
        bool isPrimeField = curve.FieldDegree == 1;
        CountMethod able = Takes(curve, CountMethod.PAdic, cancellation) ? CountMethod.PAdic : CountMethod.Sea;
        bool hasTriedSea = method is CountMethod.Auto or CountMethod.Sea;
        if (able == CountMethod.Sea && (hasTriedSea || !Takes(curve, able, cancellation)))
        {
            string limit = curve.FieldDegree <= MostFieldDegree
                ? $"its field has {bits} bits, and the limit is {MostBits(CountMethod.Auto, isPrimeField)}"
                : $"only padic takes a degree above {MostFieldDegree}, and at this degree p is too large for it";
            throw new InputException($"no method can count this curve: {limit}");
        }

        string need = method switch
        {
            CountMethod.PAdic => "needs a small p and coefficients in a field of degree 3 or more",
            not CountMethod.Naive when !curve.IsShort => "needs a p of at least 5",
            _ when curve.FieldDegree > MostFieldDegree => $"takes no degree above {MostFieldDegree}",
            CountMethod.Sea when bits <= MostBits(method, isPrimeField) =>
                $"needs a p above {CountPlan.SeaBoundOnP(bits)} in a field of {bits} bits",
            _ => $"cannot finish on a field of {bits} bits (its limit is {MostBits(method, isPrimeField)})",
        };
        throw new InputException($"the method {method.Name()} {need}; {able.Name()} can count this curve");
    }

    private static bool Takes(CurveEquation curve, CountMethod method, CancellationToken cancellation)
    {
        bool fits = curve.FieldSize.GetBitLength() <= MostBits(method, isPrimeField: curve.FieldDegree == 1);
        return method switch
        {
            CountMethod.PAdic => new PAdicPlan(curve.P, curve.FieldDegree).IsFeasible,
            CountMethod.Naive or CountMethod.Formula => fits,
            _ when !curve.IsShort || curve.FieldDegree > MostFieldDegree => false,
            CountMethod.Auto or CountMethod.Sea when !fits => SpecialCurves.Includes(curve, cancellation),
            CountMethod.Sea => CountPlan.HasPrimesForSea(curve.P, curve.FieldSize.GetBitLength()),
            _ => fits,
        };
    }
}
