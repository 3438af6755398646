using Downrun.NumberTheory.Jobs;
using Downrun.NumberTheory.Searching;

namespace Downrun.NumberTheory;

/// <summary>The choices that shape a search.</summary>
public sealed class SearchOptions : WorkOptions
{
    /// <summary>Proves each find.</summary>
    public bool Prove { get; init; }

    /// <summary>The proofs use only steps that this format can carry.</summary>
    public CertificateFileFormat Format { get; init; }
}

/// <summary>A probable prime that a search has found. It is proved if it has a certificate.</summary>
public sealed class PrimeFind
{
    internal PrimeFind(SearchJob job, Find find)
    {
        (At, Number, Expression) = (job.VariableOf(find), job.NumberOf(find), job.ExpressionOf(find));
        Certificate = find.Certificate is null ? null : new PrimeCertificate(find.Certificate);
    }

    /// <summary>The variable's value.</summary>
    public BigInteger At { get; }

    /// <summary>The form's value there.</summary>
    public BigInteger Number { get; }

    /// <summary>The form with the variable's value written in.</summary>
    public string Expression { get; }

    /// <summary>The verified certificate, if proofs were asked for.</summary>
    public PrimeCertificate? Certificate { get; }
}
