using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Transforms;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>
/// x^((N−1)/2) modulo N and a monic f of degree d ≥ 2: at each root of f it is that root's quadratic character.
/// For a small d, a squaring is a long division in which each coefficient of the quotient and of the remainder is one sum of products:
/// 2d reductions and 1.5·d² products. For a large d it is Barrett's, with three products of polynomials and 3d reductions.
/// </summary>
internal sealed class CharacterPower
{
    private readonly LaneRing _ring;
    private readonly IProductSums _sums;
    private readonly int _degree;
    private readonly LaneValue[] _power;
    private readonly LaneValue[] _powerFactors;
    private readonly LaneValue[] _quotientFactors;
    private readonly LaneValue[] _negatedModulus;
    private readonly LaneValue _scratch;
    private readonly FactorPair[] _doubled;
    private readonly FactorPair[] _plain;

    /// <summary>The quotient of x^(2d−1) by f; null for the long division.</summary>
    private readonly LaneValue[]? _reciprocal;

    private CharacterPower(LaneRing ring, BigInteger[] f, BigInteger[] power, bool multipliesPolynomials)
    {
        (_ring, _sums, _degree, _scratch) = (ring, (IProductSums)ring, f.Length - 1, ring.New());
        _power = [.. power.Select(coefficient => ring.New([coefficient]))];
        (_powerFactors, _quotientFactors, _negatedModulus) = (NewFactors(), NewFactors(), NewFactors());
        (_doubled, _plain) = (new FactorPair[_degree / 2], new FactorPair[_degree + 1]);
        for (int i = 0; i < _degree; i++)
        {
            ring.Load(_scratch, [-f[i]]);
            _sums.SetFactor(_negatedModulus[i], _scratch);
        }

        _reciprocal = multipliesPolynomials && ring is IPolynomialProducts ? Reciprocal() : null;
    }

    /// <summary>The squarings of the whole power.</summary>
    public static int Squarings(BigInteger n) => (int)n.GetBitLength() - 2;

    /// <summary>The power x, from which the squarings begin.</summary>
    public static BigInteger[] Start(int degree) => [0, 1, .. new BigInteger[degree - 2]];

    /// <summary>
    /// Takes the power, lowest coefficient first, through a range of the squarings. Like any quick product the result can, very rarely,
    /// be wrong; caution makes that rarer.
    /// </summary>
    /// <param name="multipliesPolynomials">By default, whichever way is quicker.</param>
    public static BigInteger[] Advance(
        BigInteger[] power, Range squarings, BigInteger[] f, BigInteger n, int caution, CancellationToken cancellation,
        bool? multipliesPolynomials = null)
    {
        bool[] bits = BitReader.FromTop(n >> 1)[1..][squarings];
        (int degree, int length) = (f.Length - 1, (int)n.GetBitLength());
        bool isFast = multipliesPolynomials ?? BarrettSeconds(degree, length) < DivisionSeconds(degree, length);
        double meanTerms = isFast ? 1 : MeanTerms(degree);
        using LaneRing ring = Maker(degree, isFast, caution).CreateForSums(n, meanTerms, mostTerms: 2 * degree, 2.0 * degree * bits.Length);
        var character = new CharacterPower(ring, f, power, isFast);
        foreach (bool bit in bits)
        {
            SafePoint.Reach(cancellation);
            character.SquareAndShift(bit ? 1 : 0);
        }

        return Array.ConvertAll(character._power, coefficient => ring.Store(coefficient)[0]);
    }

    public static double SecondsPerSquaring(int degree, int bits) => Math.Min(DivisionSeconds(degree, bits), BarrettSeconds(degree, bits));

    private static double MeanTerms(int degree) => 0.75 * degree;

    private static double DivisionSeconds(int degree, int bits) =>
        ((2.0 * degree) - 0.5) * Maker(degree, isFast: false, caution: 0).Chooser.SecondsPerSum(
            bits, MeanTerms(degree) * CacheSlowing(degree, bits));

    /// <summary>Infinite where no ring multiplies polynomials.</summary>
    private static double BarrettSeconds(int degree, int bits)
    {
        // The three products take eight transforms across, and all factors pass through the caches some sixteen times.
        const double TransformsAcross = 8, PassesInProducts = 8;
        QuickRings maker = Maker(degree, isFast: true, caution: 0);
        if (LaneRing.Kernel == LaneKernel.Scalar || bits < RingChooser.FewestFourierBits)
        {
            return double.PositiveInfinity;
        }

        // A product of two factors is the unit of a sum's terms.
        const double InstructionsPerProductRow = 12;
        double across = TransformsAcross * FourierPlan.Cheapest(spread: 1, 2 * degree, _ => true)!.Work / InstructionsPerProductRow;
        double terms = (across + (PassesInProducts * degree * CacheSlowing(degree, bits))) / (3.0 * degree);
        return 3.0 * degree * maker.Chooser.SecondsPerSum(bits, terms);
    }

    /// <summary>
    /// How much longer a product of two factors takes once the factors have left the second-level cache, and then the last.
    /// </summary>
    private static double CacheSlowing(int degree, int bits)
    {
        const double FactorBytesPerBit = 0.85, SecondLevelBytes = 1 << 20, SlowingPerOctave = 0.55, MostSlowing = 5;
        double bytes = 3 * degree * FactorBytesPerBit * bits;
        return Math.Clamp(1 + (SlowingPerOctave * Math.Log2(bytes / SecondLevelBytes)), 1, MostSlowing);
    }

    /// <summary>
    /// A sum errs √d times as much as a square. Its own additions err as much as the transforms from about 30 terms on, and a transform
    /// across adds half. A spare bit in each digit divides the error by 4.
    /// </summary>
    private static QuickRings Maker(int degree, bool isFast, int caution)
    {
        const double TermsThatErrLikeTransforms = 30, VarianceWithTransformAcross = 2;
        double growth = Math.Sqrt(degree * (isFast ? VarianceWithTransformAcross : 1 + (degree / TermsThatErrLikeTransforms)));
        return new QuickRings((int)Math.Ceiling(Math.Log(growth, 4)) + caution);
    }

    private LaneValue[] NewFactors() => [.. Enumerable.Range(0, _degree).Select(_ => _sums.NewFactor())];

    private LaneValue[] Reciprocal()
    {
        LaneValue[] reciprocal = NewFactors();
        _ring.Load(_scratch, [1]);
        _sums.SetFactor(reciprocal[^1], _scratch);
        for (int k = _degree - 2; k >= 0; k--)
        {
            for (int i = k + 1; i < _degree; i++)
            {
                _plain[i - k - 1] = new FactorPair(reciprocal[i], _negatedModulus[_degree + k - i]);
            }

            _sums.SumProducts(_scratch, [], _plain.AsSpan(0, _degree - k - 1));
            _sums.SetFactor(reciprocal[k], _scratch);
        }

        return reciprocal;
    }

    /// <summary>Squares the power and multiplies it by x^shift, for a shift of 0 or 1.</summary>
    private void SquareAndShift(int shift)
    {
        for (int i = 0; i < _degree; i++)
        {
            _sums.SetFactor(_powerFactors[i], _power[i]);
        }

        if (_reciprocal is null)
        {
            DivideSquare(shift);
        }
        else
        {
            ReduceSquare(shift, (IPolynomialProducts)_sums, _reciprocal);
        }
    }

    private void DivideSquare(int shift)
    {
        int quotientDegree = _degree - 2 + shift;
        for (int k = quotientDegree + _degree; k >= 0; k--)
        {
            int column = k - shift, doubled = 0, plain = 0;
            for (int i = Math.Max(0, column - _degree + 1); 2 * i < column; i++)
            {
                _doubled[doubled++] = new FactorPair(_powerFactors[i], _powerFactors[column - i]);
            }

            if (column % 2 == 0)
            {
                _plain[plain++] = new FactorPair(_powerFactors[column / 2], _powerFactors[column / 2]);
            }

            for (int i = Math.Max(0, k - _degree + 1); i <= Math.Min(k, quotientDegree); i++)
            {
                _plain[plain++] = new FactorPair(_quotientFactors[i], _negatedModulus[k - i]);
            }

            _sums.SumProducts(k < _degree ? _power[k] : _scratch, _doubled.AsSpan(0, doubled), _plain.AsSpan(0, plain));
            if (k >= _degree)
            {
                _sums.SetFactor(_quotientFactors[k - _degree], _scratch);
            }
        }
    }

    /// <summary>The lower half of the square stays an unreduced sum, until the quotient's multiple of f has been taken from it.</summary>
    private void ReduceSquare(int shift, IPolynomialProducts products, LaneValue[] reciprocal)
    {
        LaneValue[] quotient = _quotientFactors[..(_degree - 1 + shift)];
        products.MultiplyPolynomials([.. _powerFactors[shift..], .. quotient], 0, _powerFactors, _powerFactors, adds: false);
        if (shift > 0)
        {
            _ring.Combine(_scratch, 0, _scratch, 0, _scratch);
            _sums.SetFactor(_powerFactors[0], _scratch);
        }

        MakeFactors(quotient);
        products.MultiplyPolynomials(quotient, _degree - 1, quotient, reciprocal, adds: false);
        MakeFactors(quotient);
        products.MultiplyPolynomials(_powerFactors, 0, quotient, _negatedModulus, adds: true);
        for (int i = 0; i < _degree; i++)
        {
            products.Reduce(_power[i], _powerFactors[i]);
        }

        void MakeFactors(LaneValue[] sums)
        {
            foreach (LaneValue sum in sums)
            {
                products.Reduce(_scratch, sum);
                products.SetFactor(sum, _scratch);
            }
        }
    }
}
