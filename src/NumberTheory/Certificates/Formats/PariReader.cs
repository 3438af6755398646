using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Certificates;

/// <summary>PARI's three shapes: a bare integer, a vector of curve steps, and nested N − 1 vectors.</summary>
internal sealed class PariReader(TextScanner scanner)
{
    private readonly PariScanner _text = new(scanner);
    private int _entries;

    public StreamedCertificate Open()
    {
        if (!_text.TryTake('['))
        {
            BigInteger number = _text.ReadBareInteger();
            _text.TakeEnd();
            return new StreamedCertificate(number, []) { FormatName = "PARI" };
        }

        if (_text.Peek() == '*')
        {
            throw new CertificateFormatException(
                $"{_text.Place}: this is an export for Magma, which cannot be read; use PARI's own vector or its export for Primo");
        }

        if (_text.Peek() == '[')
        {
            CurveVector first = ReadCurve();
            return new StreamedCertificate(first.N, ReadCurves(first)) { FormatName = "PARI ECPP" };
        }

        scanner.BeginStep();
        List<PariNMinusOne> vectors = [];
        BigInteger top = ReadNMinusOne(vectors, depth: 1);
        _text.TakeEnd();

        // A prime that two vectors need has its certificate in both.
        IEnumerable<ProofStep> steps = vectors.Select(vector => vector.ToStep(scanner.Cancellation));
        return new StreamedCertificate(top, steps) { FormatName = "PARI N-1", AnyOrder = true };
    }

    public static EllipticStep ToStep(CurveVector vector)
    {
        (BigInteger n, BigInteger t, BigInteger s, BigInteger a, BigInteger x, BigInteger y) = vector;
        PrimoSteps.Require(n > 1, "N is not above 1");
        BigInteger b = Big.Mod(Big.MulMod(y, y, n) - CurveConditions.RightSide(a, 0, x, n), n);
        return new EllipticStep(n, s, PrimoSteps.Divide(n + 1 - t, s, "s does not divide N + 1 - t"), a, b, x, y);
    }

    private IEnumerable<ProofStep> ReadCurves(CurveVector first)
    {
        yield return ToStep(first);
        while (_text.TakeCommaOrClose())
        {
            yield return ToStep(ReadCurve());
        }

        _text.TakeEnd();
    }

    private CurveVector ReadCurve()
    {
        scanner.BeginStep();
        _text.Take('[');
        (BigInteger n, BigInteger t, BigInteger s, BigInteger a) = (Next(), Next(), Next(), Next());
        _text.Take('[');
        var vector = new CurveVector(n, t, s, a, Next(), _text.ReadElement());
        _text.Take(']');
        _text.Take(']');
        return vector;

        BigInteger Next() => _text.ReadElementAndComma();
    }

    // Reads what follows the bracket of [N, [e1, e2, ...]], and returns N.
    private BigInteger ReadNMinusOne(List<PariNMinusOne> vectors, int depth)
    {
        if (depth > CertificateLimits.MaxNesting)
        {
            throw new CertificateFormatException(
                $"{_text.Place}: N - 1 certificates may be nested at most {CertificateLimits.MaxNesting} deep");
        }

        var vector = new PariNMinusOne(_text.ReadElementAndComma());
        vectors.Add(vector);
        if (vectors.Count > CertificateLimits.MaxSteps)
        {
            throw CertificateLimits.TooManySteps();
        }

        _text.Take('[');
        for (bool more = !_text.TryTake(']'); more; more = _text.TakeCommaOrClose())
        {
            if (vector.Entries.Count >= CertificateLimits.MaxFactors)
            {
                throw CertificateLimits.TooManyFactors(_text.Place);
            }

            vector.Entries.Add(ReadEntry(vectors, depth));
        }

        _text.Take(']');
        return vector.N;
    }

    // A bare prime, or [p, a, C].
    private PariNMinusOne.Entry ReadEntry(List<PariNMinusOne> vectors, int depth)
    {
        if (++_entries > CertificateLimits.MaxNestedFactors)
        {
            throw new CertificateFormatException(
                $"{_text.Place}: an N - 1 vector may have at most {CertificateLimits.MaxNestedFactors:N0} factors in all");
        }

        if (!_text.TryTake('['))
        {
            BigInteger prime = _text.ReadElement();
            return new PariNMinusOne.Entry(prime, null, prime);
        }

        BigInteger factor = _text.ReadElementAndComma();
        BigInteger factorBase = _text.ReadElementAndComma();
        BigInteger certified = _text.TryTake('[') ? ReadNMinusOne(vectors, depth + 1) : _text.ReadElement();
        _text.Take(']');
        return new PariNMinusOne.Entry(factor, factorBase, certified);
    }

    public sealed record CurveVector(BigInteger N, BigInteger T, BigInteger S, BigInteger A, BigInteger X, BigInteger Y);
}
