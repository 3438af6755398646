using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>
/// A square root in a field of odd size, with the values that a learner would write down (Cohen 1993, 1.5.1).
/// The size less 1 is OddPart·2^Twos.
/// </summary>
internal sealed class TonelliShanks
{
    /// <exception cref="ArithmeticException">The characteristic shows itself composite.</exception>
    public TonelliShanks(GaloisElement value, CancellationToken cancellation)
    {
        GaloisField field = value.Field;
        Twos = (int)BigInteger.TrailingZeroCount(field.Size - 1);
        OddPart = field.Size >> Twos;
        if (!IsSquare(value, cancellation))
        {
            return;
        }

        GaloisElement root = value.Power((OddPart + 1) / 2, cancellation), error = value.Power(OddPart, cancellation);
        Rounds.Add(new Round(null, root, error));
        GaloisElement? generator = null;
        for (int order = Twos; !error.IsZero && !error.Equals(field[1]);)
        {
            NonSquare ??= FirstNonSquare(field, cancellation);
            generator ??= NonSquare.Power(OddPart, cancellation);
            int errorOrder = SquaringsToOne(error, order, cancellation);
            GaloisElement correction = generator.Power(BigInteger.One << (order - errorOrder - 1), cancellation);
            (generator, order) = (correction * correction, errorOrder);
            (root, error) = (root * correction, error * generator);
            Rounds.Add(new Round(correction, root, error));
        }
    }

    public BigInteger OddPart { get; }

    public int Twos { get; }

    /// <summary>Null where the first guess was a root.</summary>
    public GaloisElement? NonSquare { get; }

    /// <summary>None if the value is no square.</summary>
    public List<Round> Rounds { get; } = [];

    public GaloisElement? Root => Rounds.LastOrDefault()?.Root;

    public static GaloisElement FirstNonSquare(GaloisField field, CancellationToken cancellation)
    {
        // In an extension of even degree, the whole prime field consists of squares.
        BigInteger index = field.Degree == 1 ? 2 : field.Characteristic;
        while (IsSquare(field.ElementAt(index), cancellation))
        {
            index++;
        }

        return field.ElementAt(index);
    }

    private static bool IsSquare(GaloisElement value, CancellationToken cancellation) =>
        Big.Jacobi(value.Field.Degree == 1 ? value.Index : value.Norm(cancellation), value.Field.Characteristic) >= 0;

    private static int SquaringsToOne(GaloisElement error, int bound, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        for (int squarings = 1; squarings < bound; squarings++)
        {
            error *= error;
            if (error.Equals(error.Field[1]))
            {
                return squarings;
            }
        }

        throw new ArithmeticException("A square has no root, so the modulus is composite.");
    }

    /// <summary>Root² = value·Error. The root is the one before it times the correction, which the first round lacks.</summary>
    public sealed record Round(GaloisElement? Correction, GaloisElement Root, GaloisElement Error);
}
