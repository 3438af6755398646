using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Input;
using static Downrun.NumberTheory.Certificates.PrimoSteps;

namespace Downrun.NumberTheory.Certificates;

/// <summary>Math::Prime::Util's text. For a prime N, each step holds exactly when the block that it comes from does.</summary>
internal sealed class MpuReader(TextScanner scanner)
{
    private int _radix = 10;
    private string? _key;
    private string _value = "";

    private string Place => $"line {scanner.Line}";

    /// <summary>The scanner stands at the title.</summary>
    public StreamedCertificate Open()
    {
        scanner.ReadLine();
        while (Advance() != "PROOF")
        {
            switch (_key)
            {
                case "VERSION" when _value.Split('.')[0] == "1":
                    break;
                case "BASE" when _value is "10" or "16" or "62":
                    _radix = (int)Big.FromDecimal(_value);
                    break;
                default:
                    throw TextScanner.Error(scanner.Line, "expected Version 1.0, Base 10, 16 or 62, or 'Proof for:'");
            }
        }

        if (Advance() != "N")
        {
            throw TextScanner.Error(scanner.Line, "expected N after 'Proof for:'");
        }

        BigInteger number = CertificateNumbers.Parse(_value, _radix, Place);
        return new StreamedCertificate(number, ReadSteps()) { FormatName = "Math::Prime::Util", AnyOrder = true };
    }

    private static ProofStep ToStep(string kind, StepFields fields) => kind.ToUpperInvariant() switch
    {
        "POCKLINGTON" => Pocklington(fields.TakeLast("N", "Q", "A")),
        "BLS3" => Bls3(fields.TakeLast("N", "Q", "A")),
        "BLS15" => Bls15(fields.TakeLast("N", "Q", "LP", "LQ")),
        "ECPP" => Ecpp(fields.TakeLast("N", "M", "Q", "A", "B", "X", "Y")),
        "ECPP3" when fields.TakeLast("N", "S", "R", "A", "B", "T") is var v => Curve(v[0], v[1], v[2], v[3], v[4], v[5]),
        "ECPP4" when fields.TakeLast("N", "S", "R", "J", "T") is var v => Curve(v[0], v[1], v[2], v[3], v[4]),
        "LUCAS" => Lucas(TakePrimes(fields), fields.TakeLast("N", "A")),
        "BLS5" => Bls5(fields),
        _ => throw fields.Error($"{UserText.Quote(kind)} is no known type of block"),
    };

    private static NMinusOneStep Pocklington(BigInteger[] values)
    {
        (BigInteger n, BigInteger q, BigInteger a) = (values[0], values[1], values[2]);
        BigInteger m = Divide(n - 1, q, "Q does not divide N - 1");
        Require(m.IsEven && m < q, "(N - 1)/Q is not even and below Q");
        Require(a > 1 && a < n, "A is not between 1 and N");
        return new NMinusOneStep(n, [new FactorWithBase(q, a)]);
    }

    // A^((N−1)/2) = −1 is what the base must meet for the prime 2.
    private static NMinusOneStep Bls3(BigInteger[] values)
    {
        (BigInteger n, BigInteger q, BigInteger a) = (values[0], values[1], values[2]);
        Require(q > 2 && !q.IsEven && Big.Multiply((2 * q) + 1, (2 * q) + 1) > n, "Q is not odd with (2Q + 1)^2 > N");
        return new NMinusOneStep(n, [new FactorWithBase(2, a), new FactorWithBase(q, a)]);
    }

    private static NPlusOneStep Bls15(BigInteger[] values)
    {
        (BigInteger n, BigInteger q) = (values[0], values[1]);
        Require(q > 2 && MpuFormat.Bls15Prime(n, [q]) is not null, "Q is not odd with (2Q - 1)^2 > N");
        return PlusOne(n, q, values[2], values[3]);
    }

    private static EllipticStep Ecpp(BigInteger[] values)
    {
        (BigInteger n, BigInteger m, BigInteger q) = (values[0], values[1], values[2]);
        Require(q < n, "Q is not below N");
        return new EllipticStep(n, Divide(m, q, "Q does not divide M"), q, values[3], values[4], values[5], values[6]);
    }

    private static NMinusOneStep Lucas(List<BigInteger> primes, BigInteger[] values)
    {
        (BigInteger n, BigInteger a) = (values[0], values[1]);
        Require(a > 1 && a < n, "A is not between 1 and N");
        Require(SizeConditions.FactoredPart(n - 1, primes.Distinct()) == n - 1, "the Q[i] are not all the factors of N - 1");
        return new NMinusOneStep(n, [.. primes.Distinct().Select(prime => new FactorWithBase(prime, a))]);
    }

    private static NMinusOneStep Bls5(StepFields fields)
    {
        BigInteger[] primes = [2, .. TakePrimes(fields)];
        FactorWithBase[] factors = [.. primes.Select((prime, i) => new FactorWithBase(prime, TakeBase(i)))];
        BigInteger n = fields.TakeLast("N")[0];
        Require(factors.All(factor => factor.Base > 1 && factor.Base < n), "an A[i] is not between 1 and N");

        // A prime that is listed again, as 2 may be, counts once.
        return new NMinusOneStep(n, [.. factors.DistinctBy(factor => factor.Prime)]);

        BigInteger TakeBase(int index) => fields.Has($"A[{index}]") ? fields.Take($"A[{index}]") : 2;
    }

    private static List<BigInteger> TakePrimes(StepFields fields)
    {
        List<BigInteger> primes = [];
        while (fields.Has($"Q[{primes.Count + 1}]"))
        {
            primes.Add(fields.Take($"Q[{primes.Count + 1}]"));
        }

        return primes;
    }

    private IEnumerable<ProofStep> ReadSteps()
    {
        for (Advance(); _key is not null;)
        {
            if (_key != "TYPE")
            {
                throw TextScanner.Error(scanner.Line, $"expected Type, not {UserText.Quote(_key)}");
            }

            (string kind, string place) = (_value, Place);
            StepFields fields = ReadBlock(needsClosing: kind.Equals("BLS5", StringComparison.OrdinalIgnoreCase));
            if (kind.Equals("Small", StringComparison.OrdinalIgnoreCase))
            {
                Require(SmallPrimes.IsSmallPrime(fields.TakeLast("N")[0]), $"N in the Small block at {place} is not a prime below 2^64");
            }
            else
            {
                yield return ToStep(kind, fields);
            }
        }
    }

    private StepFields ReadBlock(bool needsClosing)
    {
        scanner.BeginStep();
        var fields = new StepFields($"the block at {Place}");
        while (Advance() is string key && key != "TYPE")
        {
            if (CertificateNumbers.IsMinus(key[0]))
            {
                Advance();
                return fields;
            }

            fields.Add(key, CertificateNumbers.Parse(_value, _radix, Place));
        }

        return needsClosing ? throw fields.Error("a BLS5 block ends with a line of dashes, which is missing") : fields;
    }

    // Moves to the next line that is no comment, and returns its first word in upper case.
    private string? Advance()
    {
        string? line;
        while ((line = scanner.ReadLine()) is ['#', ..])
        {
        }

        if (line?.Contains("[MPU", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw TextScanner.Error(scanner.Line, "a second certificate begins here; give each its own file");
        }

        string[]? words = line?.Split((char[]?)null, 2, StringSplitOptions.TrimEntries);
        _value = words is [_, string value] ? value : "";
        return _key = words?[0].ToUpperInvariant();
    }
}
