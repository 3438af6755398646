using System.Formats.Asn1;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.Vetting;

/// <summary>Reads a curve's parameters, named or explicit, as X9.62 and SEC 1 write them.</summary>
internal static class CurveReader
{
    /// <summary>Seven times the largest standard field. It keeps a multiplication of a point within seconds.</summary>
    private const int MostFieldBits = 4096;

    public const string PrimeField = "1.2.840.10045.1.1";

    private const string BinaryField = "1.2.840.10045.1.2";
    private const string NormalBasis = "1.2.840.10045.1.2.3.1";
    private const string TrinomialBasis = "1.2.840.10045.1.2.3.2";
    private const string PentanomialBasis = "1.2.840.10045.1.2.3.3";

    public static CurveParameters Read(AsnReader reader)
    {
        if (reader.NextIs(Asn1Tag.Null))
        {
            throw Refusals.NoParameters();
        }

        if (!reader.NextIs(Asn1Tag.ObjectIdentifier))
        {
            return ReadExplicit(reader.ReadSequence());
        }

        string oid = reader.ReadObjectIdentifier();
        return NamedCurves.Find(oid) ?? throw new InputException($"vet does not know the curve {oid}; give its explicit parameters");
    }

    /// <summary>A curve that was given by its numbers. Over a prime field, a negative one stands for its residue.</summary>
    /// <exception cref="InputException">The field or the order is out of bounds.</exception>
    public static CurveParameters WithBasePoint(CurveParameters curve, BigInteger x, BigInteger y)
    {
        if (!curve.IsBinary)
        {
            RequireField(curve.Modulus < 2 ? throw new InputException("a curve's p is a prime above 3") : curve.Modulus);
        }

        RequireSize(curve.Q.GetBitLength() - 1);
        return curve with { A = Natural(curve.A), B = Natural(curve.B), BasePoint = [ClaimedCurve.Uncompressed, .. Bytes(x), .. Bytes(y)] };

        BigInteger Natural(BigInteger value) => Der.Limit(value.Sign < 0 ? Big.Mod(value, curve.Modulus) : value);

        byte[] Bytes(BigInteger coordinate) => curve.BytesOf(Natural(coordinate));
    }

    /// <summary>The polynomial z^degree + ... + 1 with these middle exponents, as the number with those bits.</summary>
    public static BigInteger Polynomial(BigInteger degree, BigInteger[] middle)
    {
        RequireSize(degree);
        BigInteger[] exponents = [0, .. middle, degree];
        return exponents.Zip(exponents[1..]).All(pair => pair.First < pair.Second)
            ? exponents.Aggregate(BigInteger.Zero, (bits, exponent) => bits | (BigInteger.One << (int)exponent))
            : throw new InputException("the exponents of the binary field's polynomial do not rise from 0 to its degree");
    }

    private static CurveParameters ReadExplicit(AsnReader members)
    {
        // The version only says how the seed was used.
        members.ReadInteger();
        (BigInteger modulus, bool isBinary) = ReadField(members.ReadSequence());

        AsnReader equation = members.ReadSequence();
        BigInteger a = Der.Limit(Der.Unsigned(equation.ReadOctetString()));
        BigInteger b = Der.Limit(Der.Unsigned(equation.ReadOctetString()));
        equation.SkipOptional(Asn1Tag.PrimitiveBitString);
        equation.ThrowIfNotEmpty();

        var curve = new CurveParameters(modulus, a, b, members.ReadOctetString(), members.ReadNumber(), members.ReadOptionalNumber());

        // The hash function that was used with the seed.
        members.SkipOptional(Asn1Tag.Sequence);
        members.ThrowIfNotEmpty();
        RequireSize(curve.Q.GetBitLength() - 1);
        return curve with { IsBinary = isBinary };
    }

    private static (BigInteger Modulus, bool IsBinary) ReadField(AsnReader field)
    {
        string kind = field.ReadObjectIdentifier();
        BigInteger modulus = kind switch
        {
            PrimeField => RequireField(field.ReadNumber()),
            BinaryField => ReadPolynomial(field.ReadSequence()),
            _ => throw new InputException($"vet does not know the kind of field {kind}"),
        };
        field.ThrowIfNotEmpty();
        return (modulus, kind == BinaryField);
    }

    private static BigInteger RequireField(BigInteger p)
    {
        RequireSize(p.GetBitLength());
        return p == 2 || p == 3 ? throw new InputException($"the standards define no curve over the prime field of {p} elements") : p;
    }

    /// <summary>z^m + z^k + 1, or a polynomial with three middle terms.</summary>
    private static BigInteger ReadPolynomial(AsnReader members)
    {
        BigInteger degree = members.ReadNumber();
        BigInteger[] middle = members.ReadObjectIdentifier() switch
        {
            TrinomialBasis => [members.ReadNumber()],
            PentanomialBasis => ReadThreeNumbers(members.ReadSequence()),
            NormalBasis => throw new InputException("the binary field has a normal basis, and vet takes only polynomial ones"),
            _ => throw new InputException("vet does not know the binary field's kind of basis"),
        };
        members.ThrowIfNotEmpty();
        return Polynomial(degree, middle);
    }

    private static BigInteger[] ReadThreeNumbers(AsnReader members)
    {
        BigInteger[] numbers = [members.ReadNumber(), members.ReadNumber(), members.ReadNumber()];
        members.ThrowIfNotEmpty();
        return numbers;
    }

    private static void RequireSize(BigInteger bits)
    {
        if (bits > MostFieldBits)
        {
            throw new InputException($"the curve's field or order has more than {MostFieldBits} bits, which is the limit");
        }
    }
}
