using System.Formats.Asn1;
using System.Security.Cryptography;
using Downrun.NumberTheory.Vetting;

namespace Downrun.NumberTheory.Jobs;

/// <summary>Writes a curve over a prime field as explicit parameters (SEC 1, section C.2).</summary>
internal static class CurvePem
{
    private const int Version = 1;

    /// <summary>For reduced coefficients and a stated cofactor.</summary>
    public static string Of(CurveParameters curve)
    {
        var der = new AsnWriter(AsnEncodingRules.DER);
        using (der.PushSequence())
        {
            der.WriteInteger(Version);
            using (der.PushSequence())
            {
                der.WriteObjectIdentifier(CurveReader.PrimeField);
                der.WriteInteger(curve.Modulus);
            }

            using (der.PushSequence())
            {
                der.WriteOctetString(curve.BytesOf(curve.A));
                der.WriteOctetString(curve.BytesOf(curve.B));
            }

            der.WriteOctetString(curve.BasePoint);
            der.WriteInteger(curve.Q);
            der.WriteInteger(curve.Cofactor!.Value);
        }

        return PemEncoding.WriteString("EC PARAMETERS", der.Encode()) + "\n";
    }
}
