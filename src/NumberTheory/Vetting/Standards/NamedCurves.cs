using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Vetting;

/// <summary>The curves that OpenSSL 3.0 names, with the constants that it writes for them. They are vetted like any others.</summary>
internal static class NamedCurves
{
    private static readonly List<Row> Rows = StandardTable.Read("curves.tsv").ConvertAll(Row.Parse);

    public static CurveParameters? Find(string oid) => Rows.Find(row => row.Oid == oid)?.Curve;

    /// <summary>By any of its names, in any case.</summary>
    /// <exception cref="InputException">No curve has that name.</exception>
    public static CurveParameters Named(string name)
    {
        string usual = name.ToUpperInvariant() switch
        {
            "SECP192R1" => "P-192",
            "SECP256R1" => "P-256",
            ['N', 'I', 'S', 'T', 'P', .. string size] => $"P-{size}",
            _ => name,
        };
        return FixedCurve.Named(name)?.Parameters
            ?? Rows.Find(row => row.Names.Contains(usual, StringComparer.OrdinalIgnoreCase))?.Curve
            ?? throw new InputException(
                $"vet knows no curve {UserText.Quote(name)}; "
                + "it knows those of 'openssl ecparam -list_curves', and Ed25519, Ed448, X25519 and X448");
    }

    /// <param name="key">As keys on that curve are written.</param>
    public static CurveParameters WithPublicKey(string name, byte[] key) =>
        Named(name) with { PublicKey = FixedCurve.Named(name)?.Translate(key) ?? key };

    public static string? NameOf(CurveParameters curve) => curve.Name ?? Rows.Find(row => AreSame(row.Curve, curve))?.Curve.Name;

    /// <summary>The standard curve that has this equation, but another base point, order or cofactor.</summary>
    public static string? LookalikeOf(CurveParameters curve) =>
        NameOf(curve) is null ? Rows.Find(row => HaveSameEquation(row.Curve, curve))?.Curve.Name : null;

    /// <summary>A cofactor may be left out, and over a binary field a compressed base point is compared by its x alone.</summary>
    public static bool AreSame(CurveParameters first, CurveParameters second)
    {
        int shorter = Math.Min(first.BasePoint.Length, second.BasePoint.Length);
        return HaveSameEquation(first, second)
            && first.Q == second.Q
            && (first.Cofactor is null || second.Cofactor is null || first.Cofactor == second.Cofactor)
            && shorter > first.BytesPerCoordinate
            && first.BasePoint.AsSpan(1..shorter).SequenceEqual(second.BasePoint.AsSpan(1..shorter))
            && (first.IsBinary || ParityOfY(first) == ParityOfY(second));
    }

    private static int ParityOfY(CurveParameters curve) =>
        (curve.BasePoint.Length > 1 + curve.BytesPerCoordinate ? curve.BasePoint[^1] : curve.BasePoint[0]) & 1;

    /// <summary>The first is a standard curve. The second's coefficients may be unreduced.</summary>
    private static bool HaveSameEquation(CurveParameters first, CurveParameters second)
    {
        return first.IsBinary == second.IsBinary && first.Modulus == second.Modulus
            && AreEqual(first.A, second.A) && AreEqual(first.B, second.B);

        bool AreEqual(BigInteger one, BigInteger other) => first.IsBinary ? one == other : ((one - other) % first.Modulus).IsZero;
    }

    private sealed record Row(string Oid, CurveParameters Curve)
    {
        /// <summary>A second one stands in parentheses.</summary>
        public string[] Names => Curve.Name!.Split([' ', '(', ')'], StringSplitOptions.RemoveEmptyEntries);

        public static Row Parse(string[] cells)
        {
            if (cells is not [var name, var oid, var field, var modulus, var a, var b, var basePoint, var q, var cofactor])
            {
                throw new InvalidDataException("The table of curves is damaged.");
            }

            var curve = new CurveParameters(Hex(modulus), Hex(a), Hex(b), Convert.FromHexString(basePoint), Hex(q), Hex(cofactor));
            return new Row(oid, curve with { Name = name, IsBinary = field == "binary" });
        }

        private static BigInteger Hex(string digits) => Der.Unsigned(Convert.FromHexString(digits));
    }
}
