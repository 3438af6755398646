using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Polynomials.Galois;

namespace Downrun.NumberTheory.Vetting;

/// <summary>The checks of a curve, but for the primality of p and q.</summary>
/// <param name="p">Null for a binary field.</param>
internal sealed class CurveChecks(
    CurveParameters parameters, ClaimedPrime? p, ClaimedPrime q, IVettingJobs jobs, CancellationToken cancellation)
{
    private const int LeastEmbeddingDegree = 100;

    private readonly List<Check> _checks = [];

    /// <summary>How formulas write the field's size.</summary>
    private string FieldSymbol => parameters.IsBinary ? "(2^m)" : "p";

    private string[] PointCheckNames => parameters.PublicKey is null
        ? [CheckNames.Generator, CheckNames.Order]
        : [CheckNames.Generator, CheckNames.Order, CheckNames.PublicKey];

    /// <summary>The least k for which q divides the field's size to the k-th power, less 1; null if none is small.</summary>
    public static int? SmallEmbeddingDegree(CurveParameters curve)
    {
        BigInteger power = 1;
        for (int degree = 1; degree < LeastEmbeddingDegree && curve.Q >= 2; degree++)
        {
            power = power * curve.FieldSize % curve.Q;
            if (power.IsOne)
            {
                return degree;
            }
        }

        return null;
    }

    public async Task<List<Check>> RunAsync(Strength strength, CurveWarnings warnings)
    {
        BigInteger? points = null;
        if (CheckEquation() is ClaimedCurve curve)
        {
            points = await CheckPointsAsync(curve).ConfigureAwait(false);
        }

        if (parameters.LacksPublicKey)
        {
            _checks.Add(Wording.NoPublicKey);
        }

        _checks.Add(CheckAnomalous());
        _checks.Add(CheckEmbeddingDegree(strength));
        _checks.Add(strength.SizeOf(parameters));
        _checks.Add(strength.LookalikeOf(parameters));
        _checks.AddRange(warnings.Find(parameters, points));
        return _checks;
    }

    /// <summary>The curve, if the parameters describe an elliptic curve over a field.</summary>
    private ClaimedCurve? CheckEquation()
    {
        ClaimedCurve? curve = CheckField();
        if (curve is null)
        {
            Skip([CheckNames.Nonsingular, .. PointCheckNames], "it needs a field");
            return null;
        }

        if (curve.IsSingular)
        {
            string meaning = "This is no elliptic curve, and its discrete logarithms are no harder than a field's";
            _checks.Add(Check.Failed(CheckNames.Nonsingular, $"{curve.DiscriminantName} is 0", meaning));
            Skip(PointCheckNames, "it needs an elliptic curve");
            return null;
        }

        _checks.Add(Check.Passed(CheckNames.Nonsingular, $"{curve.DiscriminantName} is not 0"));
        return curve;
    }

    private ClaimedCurve? CheckField()
    {
        if (p is not null)
        {
            return p.MayBePrime ? new PrimeFieldCurve(parameters, cancellation) : null;
        }

        var ring = GaloisField.Create(2, ElementExpression.Bits(parameters.Modulus));
        string polynomial = $"the field's polynomial, of degree {ring.Degree},";
        if (!ring.HasIrreducibleModulus(cancellation))
        {
            string meaning = "Keys can be broken modulo each factor in turn";
            _checks.Add(Check.Failed(CheckNames.Irreducible, $"{polynomial} has a factor", meaning));
            return null;
        }

        _checks.Add(Check.Passed(CheckNames.Irreducible, $"{polynomial} is irreducible"));
        return new BinaryFieldCurve(parameters, ring, cancellation);
    }

    /// <summary>Returns the number of the curve's points, if that has been proved.</summary>
    private async Task<BigInteger?> CheckPointsAsync(ClaimedCurve curve)
    {
        (ClaimedPoint? basePoint, string fault) = curve.Decode(parameters.BasePoint);
        _checks.Add(basePoint is null
            ? Check.Failed(CheckNames.Generator, $"the base point {fault}", "Keys made from it are not in the stated group")
            : Check.Passed(CheckNames.Generator, "the base point lies on the curve"));

        var orderCheck = new CurveOrder(parameters, curve, q, jobs, cancellation);
        (Check order, BigInteger? points) = await orderCheck.CheckAsync(basePoint).ConfigureAwait(false);
        _checks.Add(order);
        if (parameters.PublicKey is byte[] key)
        {
            _checks.Add(CheckPublicKey(curve, key));
        }

        return points;
    }

    private Check CheckPublicKey(ClaimedCurve curve, byte[] encoded)
    {
        const string Name = CheckNames.PublicKey;
        (ClaimedPoint? key, string fault) = curve.Decode(encoded);
        if (key is null)
        {
            string meaning = ClaimedCurve.IsInfinity(encoded) ? Wording.NeutralPublicKey : Wording.StrayPublicKey;
            return Check.Failed(Name, $"the public key {fault}", meaning);
        }

        if (!q.MayBePrime)
        {
            return Check.Skipped(Name, "it needs a prime q");
        }

        if (!curve.Kills(q.Value, key))
        {
            string evidence = "the public key is outside the subgroup: q times it is not the point at infinity";
            return Check.Failed(Name, evidence, Wording.StrayPublicKey);
        }

        // By the Weil pairing, a second subgroup of order q exists only where the field holds the q-th roots of unity.
        bool mayHaveOtherSubgroup = ((parameters.FieldSize - 1) % q.Value).IsZero && q.Value * q.Value <= 2 * parameters.FieldSize;
        return mayHaveOtherSubgroup
            ? Check.Skipped(Name, "the public key has order q, but with embedding degree 1 several subgroups may have that order")
            : Check.Passed(Name, "the public key lies in the subgroup of order q, and is not the point at infinity");
    }

    private Check CheckAnomalous() => q.Value == (parameters.IsBinary ? 2 : parameters.Modulus)
        ? Check.Failed(CheckNames.Anomalous, "q equals the field's characteristic", "Every public key gives its private key away")
        : Check.Passed(CheckNames.Anomalous, "q is not the field's characteristic");

    private Check CheckEmbeddingDegree(Strength strength)
    {
        const string Name = CheckNames.EmbeddingDegree;
        if (q.Value < 2)
        {
            return Check.Skipped(Name, "it needs a q above 1");
        }

        if (SmallEmbeddingDegree(parameters) is not int degree)
        {
            string detail = $"q divides no {FieldSymbol}^k - 1 with k < {LeastEmbeddingDegree}";
            return strength.IsForPairing ? Check.Warning(Name, detail, "No pairing can be computed on it") : Check.Passed(Name, detail);
        }

        long bits = degree * (parameters.FieldSize - 1).GetBitLength();
        string meaning = $"A pairing moves discrete logarithms into a field of {bits} bits, so keys are no safer than that field";
        return strength.IsForPairing
            ? strength.PairingFieldOf(parameters, degree)
            : Check.Failed(Name, $"q divides {FieldSymbol}^{degree} - 1", $"{meaning}; --pairing judges its size");
    }

    private void Skip(string[] names, string reason) => _checks.AddRange(names.Select(name => Check.Skipped(name, reason)));
}
