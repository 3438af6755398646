using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Exact bookkeeping of a number's parts. Whatever a worker claims enters only through here.</summary>
internal static class FactorParts
{
    public static FactorPart[] Read(WireReader reader) => reader.ReadList(() => FactorPart.Read(reader));

    public static void Write(WireWriter writer, FactorPart[] parts) => writer.WriteList(parts, part => part.Write(writer));

    /// <summary>The proved primes, each as often as it divides.</summary>
    public static IEnumerable<string> PrimesInDecimal(IEnumerable<FactorPart> parts) =>
        parts.Where(part => part.State == PartState.Prime).SelectMany(part => Enumerable.Repeat(Big.ToDecimal(part.Value), part.Exponent));

    /// <summary>The product of all that is no proved prime.</summary>
    public static BigInteger Remaining(IEnumerable<FactorPart> parts) => ProductOf(parts.Where(part => part.State != PartState.Prime));

    public static bool MultiplyTo(IReadOnlyCollection<FactorPart> parts, BigInteger n)
    {
        // The sizes come first, so that a wild exponent is never raised.
        return parts.All(part => part.Value > 1 && part.Exponent > 0)
            && parts.Sum(part => (part.Value.GetBitLength() - 1.0) * part.Exponent) <= n.GetBitLength()
            && ProductOf(parts) == n;
    }

    /// <summary>Untested parts, prime to each other, that stand for the part; null if the divisor is no proper one.</summary>
    public static List<FactorPart>? Split(FactorPart part, BigInteger divisor, FactorOrigin origin)
    {
        if (DivisorWork.ProperDivisor(divisor, part.Value) is null)
        {
            return null;
        }

        List<FactorPart> pieces = [new FactorPart(divisor, part.Exponent, origin)];
        Insert(pieces, part with { Value = Big.DivRem(part.Value, divisor).Quotient, State = PartState.Untested });
        return pieces;
    }

    private static BigInteger ProductOf(IEnumerable<FactorPart> parts) =>
        Big.Product([.. parts.Select(part => BigInteger.Pow(part.Value, part.Exponent))]);

    private static void Insert(List<FactorPart> pieces, FactorPart piece)
    {
        if (piece.Value.IsOne)
        {
            return;
        }

        if (pieces.Find(known => !Big.Gcd(known.Value, piece.Value).IsOne) is not FactorPart other)
        {
            pieces.Add(piece);
            return;
        }

        BigInteger common = Big.Gcd(other.Value, piece.Value);
        (int inOther, BigInteger otherRest) = Big.RemoveFactor(other.Value, common);
        (int inPiece, BigInteger pieceRest) = Big.RemoveFactor(piece.Value, common);
        pieces.Remove(other);
        Insert(pieces, other with { Value = common, Exponent = (inOther * other.Exponent) + (inPiece * piece.Exponent) });
        Insert(pieces, other with { Value = otherRest });
        Insert(pieces, piece with { Value = pieceRest });
    }
}
