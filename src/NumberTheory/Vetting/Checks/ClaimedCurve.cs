using Downrun.NumberTheory.PointCounting;

namespace Downrun.NumberTheory.Vetting;

/// <summary>A finite point, with its coordinates as a file writes them.</summary>
internal sealed record ClaimedPoint(BigInteger X, BigInteger Y);

/// <summary>The arithmetic that the checks need of a curve, once its field is known to be one.</summary>
internal abstract class ClaimedCurve(CurveParameters parameters)
{
    public const byte Infinity = 0;
    public const byte Compressed = 2;
    public const byte Uncompressed = 4;
    private const byte Hybrid = 6;

    /// <summary>The expression in a and b that is 0 exactly for a singular curve.</summary>
    public abstract string DiscriminantName { get; }

    public abstract bool IsSingular { get; }

    public abstract CountRequest CountRequest { get; }

    public static bool IsInfinity(byte[] encoded) => encoded is [Infinity];

    /// <summary>Whether the multiple, by a scalar ≥ 2, of a point of the nonsingular curve is the point at infinity.</summary>
    public abstract bool Kills(BigInteger scalar, ClaimedPoint point);

    /// <summary>The finite point of the curve that the bytes encode, as in SEC 1 and X9.62; or null, and what is wrong with it.</summary>
    public (ClaimedPoint? Point, string Fault) Decode(byte[] encoded)
    {
        if (IsInfinity(encoded))
        {
            return (null, "is the point at infinity");
        }

        int size = parameters.BytesPerCoordinate;
        int coordinates = encoded switch
        {
            [Compressed or (Compressed + 1), ..] => 1,
            [Uncompressed or Hybrid or (Hybrid + 1), ..] => 2,
            _ => 0,
        };
        if (coordinates == 0 || encoded.Length != 1 + (coordinates * size))
        {
            return (null, $"is not encoded as a point with coordinates of {size} bytes");
        }

        BigInteger x = Der.Unsigned(encoded.AsSpan(1, size));
        BigInteger y = Der.Unsigned(encoded.AsSpan(1 + size));
        if (x >= parameters.FieldSize || y >= parameters.FieldSize)
        {
            return (null, "has a coordinate outside the field");
        }

        ClaimedPoint? point = coordinates == 1 ? Lift(x) : new ClaimedPoint(x, y);
        if (point is null || !Contains(point))
        {
            return (null, "does not lie on the curve");
        }

        bool statedBit = (encoded[0] & 1) == 1;
        if (encoded[0] == Uncompressed || SignBit(point) == statedBit)
        {
            return (point, "");
        }

        return coordinates == 1 && Negate(point) != point ? (Negate(point), "") : (null, "has a first byte that contradicts its y");
    }

    protected abstract bool Contains(ClaimedPoint point);

    /// <summary>Either point with this x; null if there is none.</summary>
    protected abstract ClaimedPoint? Lift(BigInteger x);

    protected abstract ClaimedPoint Negate(ClaimedPoint point);

    /// <summary>The bit by which a compressed point is told from its negative.</summary>
    protected abstract bool SignBit(ClaimedPoint point);
}
