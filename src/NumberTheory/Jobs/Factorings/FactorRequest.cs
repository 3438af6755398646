using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>A positive number to factor. The result is its parts, smallest first.</summary>
internal sealed record FactorRequest(BigInteger Number)
{
    public const int DefaultSeconds = 60;

    /// <summary>A month, which a timer can still count.</summary>
    public const int MostSeconds = 31 * 24 * 60 * 60;

    private const int KnownFactorsTag = 1;

    /// <summary>The time for the whole run. Without it the search gets <see cref="DefaultSeconds"/>, and proofs what they need.</summary>
    public int? Seconds { get; init; }

    /// <summary>The proofs use only steps that this format can carry.</summary>
    public CertificateFormat Format { get; init; }

    /// <summary>Divisors that the user knows, such as those that another program has found.</summary>
    public IReadOnlyList<BigInteger> KnownFactors { get; init; } = [];

    /// <summary>The time and the known factors are no part of it, so a further run goes on where the last one stopped.</summary>
    public string Id => JobId.Of("factor", (this with { Seconds = null, KnownFactors = [] }).Write);

    public bool HasTrueFactors => KnownFactors.All(factor => factor.Sign > 0 && Big.Mod(Number, factor).IsZero);

    /// <exception cref="InvalidDataException">The request is damaged or past a limit.</exception>
    public static FactorRequest Read(WireReader reader)
    {
        var request = new FactorRequest(reader.ReadBig())
        {
            Seconds = reader.ReadInt() is not 0 and int seconds ? seconds : null,
            Format = (CertificateFormat)reader.ReadInt(),
            KnownFactors = reader.IsAtEnd ? [] : reader.ReadInt() == KnownFactorsTag
                ? reader.ReadList(reader.ReadBig)
                : throw new InvalidDataException("It has a field that this version does not know."),
        };
        bool isInRange = request.Number.Sign > 0 && NumberExpression.IsWithinLimit(request.Number) && request.HasTrueFactors;
        return isInRange && request.Seconds is null or (> 0 and <= MostSeconds) && Enum.IsDefined(request.Format)
            ? request
            : throw new InvalidDataException("The number, a factor, the time or the format is out of range.");
    }

    public void Write(WireWriter writer)
    {
        writer.WriteBig(Number);
        writer.WriteInt(Seconds ?? 0);
        writer.WriteInt((int)Format);
        if (KnownFactors.Count > 0)
        {
            writer.WriteInt(KnownFactorsTag);
            writer.WriteList(KnownFactors, writer.WriteBig);
        }
    }

    /// <summary>Whether the parts multiply to the number, and each that is called prime has a certificate that verifies.</summary>
    /// <param name="saved">The steps that have passed before; null to check all.</param>
    public async Task<bool> ConfirmsAsync(FactorPart[] parts, IWorkRunner runner, CancellationToken cancellation, SavedChecks? saved = null)
    {
        foreach (FactorPart part in parts.Where(part => part.State == PartState.Prime))
        {
            if (part.Certificate?.Number != part.Value
                || !(await Verifier.VerifyAsync(part.Certificate, runner, cancellation, HasPassed).ConfigureAwait(false)).IsValid)
            {
                return false;
            }
        }

        return FactorParts.MultiplyTo(parts, Number);

        bool HasPassed(ProofStep step) => saved?.HasPassed(step) == true;
    }
}
