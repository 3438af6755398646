using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.ComplexMultiplication;

/// <summary>How far the splitting of a monic polynomial has come. Coefficients go lowest first.</summary>
/// <param name="Factor">The smallest so far.</param>
/// <param name="Tries">The shifts that have failed to split it.</param>
/// <param name="Faults">Those among them whose power was no character.</param>
/// <param name="Squarings">Of the power that is under way.</param>
/// <param name="Power">After those squarings; empty before the first.</param>
internal sealed record Splitting(BigInteger[] Factor, int Tries, int Faults, int Squarings, BigInteger[] Power)
{
    public int Degree => Factor.Length - 1;

    public static Splitting Of(BigInteger[] polynomial) => new(polynomial, 0, 0, 0, []);

    public static Splitting Read(WireReader reader) =>
        new(reader.ReadList(reader.ReadBig), reader.ReadInt(), reader.ReadInt(), reader.ReadInt(), reader.ReadList(reader.ReadBig));

    public void Write(WireWriter writer)
    {
        writer.WriteList(Factor, writer.WriteBig);
        Array.ForEach([Tries, Faults, Squarings], writer.WriteInt);
        writer.WriteList(Power, writer.WriteBig);
    }
}

/// <summary>
/// Cantor and Zassenhaus (1981) for monic polynomials that split into distinct linear factors modulo N.
/// A factor is a greatest common divisor with the polynomial in exact arithmetic, so a wrong power can cost time but yields no wrong one.
/// </summary>
internal static class SplitFactors
{
    /// <summary>A shift fails with a probability of a half at most.</summary>
    private const int MostShifts = 64;

    /// <summary>After this many powers that are no characters, the polynomial or N is to blame.</summary>
    private const int MostFaults = 2;

    /// <summary>Each degree has shifts of its own, since the roots of a factor agree under the shift that split it off.</summary>
    private const int ShiftsPerDegree = 1009;

    /// <summary>Whether the polynomial has shown that it does not split, or N that it is composite.</summary>
    public static bool HasFailed(Splitting state) => state.Tries >= MostShifts || state.Faults >= MostFaults;

    /// <summary>A monic factor of at most this degree, which is 2 or more; null if the splitting fails.</summary>
    public static BigInteger[]? Small(BigInteger[] polynomial, BigInteger n, int mostDegree, CancellationToken cancellation)
    {
        var state = Splitting.Of(polynomial);
        while (state.Degree > mostDegree && !HasFailed(state))
        {
            state = Advance(state, n, int.MaxValue, cancellation);
        }

        return HasFailed(state) ? null : state.Factor;
    }

    /// <summary>Goes on by at most the given number of squarings, and no further than to the end of one try.</summary>
    public static Splitting Advance(Splitting state, BigInteger n, int mostSquarings, CancellationToken cancellation)
    {
        int shift = (state.Degree * ShiftsPerDegree) + state.Tries;
        BigInteger[] moved = Translate(state.Factor, shift, n);
        Splitting failed = Splitting.Of(state.Factor) with { Tries = state.Tries + 1, Faults = state.Faults };

        // When the product of an even number of roots is not a square, some of them are squares and some are not.
        if (state.Squarings == 0 && (moved[0].IsZero || (state.Degree % 2 == 0 && Big.Jacobi(moved[0], n) == 1)))
        {
            return failed;
        }

        int end = state.Squarings + Math.Min(mostSquarings, CharacterPower.Squarings(n) - state.Squarings);
        BigInteger[] power = state.Squarings == 0 ? CharacterPower.Start(state.Degree) : state.Power;
        power = CharacterPower.Advance(power, state.Squarings..end, moved, n, caution: state.Faults, cancellation);
        if (end < CharacterPower.Squarings(n))
        {
            return state with { Squarings = end, Power = power };
        }

        if (!power.AsSpan(1).ContainsAnyExcept(BigInteger.Zero) && (power[0].IsOne || power[0] == n - 1))
        {
            return failed;
        }

        if (Gcd(moved, [Big.Mod(power[0] - 1, n), .. power[1..]], n, cancellation) is not { Length: > 1 } squares)
        {
            return failed with { Faults = state.Faults + 1 };
        }

        BigInteger[] smaller = 2 * (squares.Length - 1) <= state.Degree ? squares : Divide(moved, squares, n).Quotient;
        return Splitting.Of(Translate(smaller, -shift, n));
    }

    /// <summary>What one split takes on average. An odd degree fails when all roots have one character.</summary>
    public static double Seconds(int degree, int bits)
    {
        double divisors = (double)degree * degree * KernelCosts.Current.Seconds(RingKind.Scalar, bits);
        double failure = degree % 2 == 0 ? 0 : Math.ScaleB(1, 1 - degree);
        return ((bits * CharacterPower.SecondsPerSquaring(degree, bits)) + divisors) / (1 - failure);
    }

    /// <summary>f(x + shift), by Horner's rule.</summary>
    private static BigInteger[] Translate(BigInteger[] f, int shift, BigInteger n)
    {
        Mpz[] moved = Array.ConvertAll(f, coefficient => new Mpz(coefficient));
        using Mpz factor = new(shift), modulus = new(n);
        for (int done = 0; done < f.Length - 1; done++)
        {
            for (int i = f.Length - 2; i >= done; i--)
            {
                moved[i].AddProduct(factor, moved[i + 1]);
            }
        }

        BigInteger[] result = Array.ConvertAll(moved, coefficient => coefficient.Mod(coefficient, modulus).ToBigInteger());
        Array.ForEach(moved, coefficient => coefficient.Dispose());
        return result;
    }

    /// <summary>The monic one, of a monic polynomial and one of lower degree; null if N shows itself composite.</summary>
    private static BigInteger[]? Gcd(BigInteger[] monic, BigInteger[] rest, BigInteger n, CancellationToken cancellation)
    {
        while (Array.FindLastIndex(rest, coefficient => !coefficient.IsZero) is int degree and >= 0)
        {
            SafePoint.Reach(cancellation);
            if (Big.Invert(rest[degree], n) is not BigInteger inverse)
            {
                return null;
            }

            BigInteger[] divisor = Array.ConvertAll(rest[..(degree + 1)], coefficient => Big.MulMod(coefficient, inverse, n));
            (monic, rest) = (divisor, Divide(monic, divisor, n).Remainder);
        }

        return monic;
    }

    private static (BigInteger[] Quotient, BigInteger[] Remainder) Divide(BigInteger[] dividend, BigInteger[] monic, BigInteger n)
    {
        BigInteger[] rest = [.. dividend];
        int degree = monic.Length - 1;
        for (int top = rest.Length - 1; top >= degree; top--)
        {
            rest[top] = Big.Mod(rest[top], n);
            for (int i = 0; i < degree; i++)
            {
                rest[top - degree + i] -= Big.Multiply(rest[top], monic[i]);
            }
        }

        return (rest[degree..], Array.ConvertAll(rest[..degree], coefficient => Big.Mod(coefficient, n)));
    }
}
