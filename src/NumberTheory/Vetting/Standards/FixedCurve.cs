using System.Globalization;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Vetting;

/// <summary>
/// A curve that a key's algorithm implies: X25519, X448, Ed25519 or Ed448. Each is the Montgomery curve Bv² = u³ + Au² + u,
/// or birational to one, and is vetted in its Weierstrass form. Only u is carried over, since a point and its negative have one order.
/// </summary>
internal sealed class FixedCurve
{
    private const string X25519 = "1.3.101.110", X448 = "1.3.101.111", Ed25519 = "1.3.101.112", Ed448 = "1.3.101.113";

    private const string Order25519 = "7237005577332262213973186563042994240857116359379907606001950938285454250989";

    private const string Order448 =
        "1817096810739017226373309519720011335884103401718295150703725497951460039615395857161957552916923759633102"
        + "93709091662304773755859649779";

    private const string BaseYOfEd448 =
        "29881921007848149267601793044393067343754404015408024209592824137233150618983587600353687865541878473398"
        + "2303233503462500531545062832660";

    private readonly BigInteger _p;
    private readonly bool _isEdwards;
    private readonly BigInteger _a;
    private readonly BigInteger _b;

    private FixedCurve(string name, Family family, BigInteger a, BigInteger b, BigInteger baseCoordinate, bool isEdwards)
    {
        (_p, _a, _b, _isEdwards) = (family.P, a, b, isEdwards);
        BigInteger weierstrassA = Divide(3 - (a * a), 3 * b * b, _p);
        BigInteger weierstrassB = Divide((2 * a * a * a) - (9 * a), 27 * b * b * b, _p);
        Parameters = new CurveParameters(_p, weierstrassA, weierstrassB, Encode(baseCoordinate), family.Q, family.Cofactor) { Name = name };
    }

    public CurveParameters Parameters { get; }

    private static Family Family25519 => new((BigInteger.One << 255) - 19, Parse(Order25519), 8);

    private static Family Family448 => new((BigInteger.One << 448) - (BigInteger.One << 224) - 1, Parse(Order448), 4);

    private int FieldBits => (int)_p.GetBitLength();

    /// <summary>The curve of the algorithm with this OID; null for any other algorithm.</summary>
    public static FixedCurve? Find(string oid) => oid switch
    {
        X25519 => new FixedCurve("Curve25519 (X25519)", Family25519, 486662, 1, 9, isEdwards: false),
        X448 => new FixedCurve("Curve448 (X448)", Family448, 156326, 1, 5, isEdwards: false),
        Ed25519 => Edwards("edwards25519 (Ed25519)", Family25519, -1, In25519(-121665, 121666), In25519(4, 5)),
        Ed448 => Edwards("edwards448 (Ed448)", Family448, 1, -39081, Parse(BaseYOfEd448)),
        _ => null,
    };

    /// <summary>The curve that has this name or whose algorithm has, in any case; null for any other name.</summary>
    public static FixedCurve? Named(string name) => name.ToUpperInvariant() switch
    {
        "X25519" or "CURVE25519" => Find(X25519),
        "X448" or "CURVE448" => Find(X448),
        "ED25519" or "EDWARDS25519" => Find(Ed25519),
        "ED448" or "EDWARDS448" => Find(Ed448),
        _ => null,
    };

    /// <summary>A public key (u, or y and a sign, in little-endian bytes) as a compressed point of the Weierstrass form.</summary>
    public byte[] Translate(byte[] key)
    {
        int length = (FieldBits + (_isEdwards ? 1 : 0) + 7) / 8;
        if (key.Length != length)
        {
            throw new InputException($"the public key has {key.Length} bytes, and one for {Parameters.Name} has {length}");
        }

        // Key exchange ignores spare bits and reduces u. Signatures allow neither.
        int valueBits = _isEdwards ? (8 * length) - 1 : FieldBits;
        BigInteger value = new BigInteger(key, isUnsigned: true) & ((BigInteger.One << valueBits) - 1);
        return _isEdwards && value >= _p ? Compress(_p) : Encode(value);
    }

    /// <summary>ax² + y² = 1 + dx²y² has A = 2(a + d)/(a − d) and B = 4/(a − d).</summary>
    private static FixedCurve Edwards(string name, Family family, BigInteger a, BigInteger d, BigInteger baseY) =>
        new(name, family, Divide(2 * (a + d), a - d, family.P), Divide(4, a - d, family.P), baseY, isEdwards: true);

    private static BigInteger In25519(int numerator, int denominator) => Divide(numerator, denominator, Family25519.P);

    private static BigInteger Parse(string digits) => BigInteger.Parse(digits, CultureInfo.InvariantCulture);

    private static BigInteger Divide(BigInteger numerator, BigInteger denominator, BigInteger p) =>
        Big.Mod(numerator * Big.Invert(Big.Mod(denominator, p), p)!.Value, p);

    /// <summary>The point with this u, or on an Edwards curve with this y.</summary>
    private byte[] Encode(BigInteger coordinate)
    {
        if (_isEdwards && coordinate.IsOne)
        {
            return [ClaimedCurve.Infinity];
        }

        BigInteger u = _isEdwards ? Divide(1 + coordinate, 1 - coordinate, _p) : coordinate;
        return Compress(Divide((3 * u) + _a, 3 * _b, _p));
    }

    private byte[] Compress(BigInteger x)
    {
        byte[] digits = x.ToByteArray(isUnsigned: true, isBigEndian: true);
        return [ClaimedCurve.Compressed, .. new byte[((FieldBits + 7) / 8) - digits.Length], .. digits];
    }

    /// <summary>What a Montgomery curve and its Edwards counterpart share.</summary>
    private sealed record Family(BigInteger P, BigInteger Q, int Cofactor);
}
