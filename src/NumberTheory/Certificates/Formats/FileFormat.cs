using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Certificates;

/// <summary>One format of certificates: its names, what it can carry in a way that other programs accept, and its text.</summary>
/// <param name="title">For people.</param>
/// <param name="ending">Of its files, with the dot.</param>
internal abstract class FileFormat(CertificateFormat code, string title, string ending)
{
    /// <summary>In the order of their codes.</summary>
    public static IReadOnlyList<FileFormat> All { get; } =
        [new JsonFormat(), new PrimoFormat(), new PariFormat(), new MpuFormat(), new CoqFormat()];

    public CertificateFormat Code => code;

    /// <summary>As <c>--format</c> takes it.</summary>
    public string Name { get; } = title.ToLowerInvariant();

    public string Title => title;

    public string Ending => ending;

    /// <summary>Whether a file's ending says that it has this format.</summary>
    public virtual bool OwnsEnding => true;

    /// <summary>Whether steps on N ∓ 1 can stand beside curve steps.</summary>
    public abstract bool MixesSteps { get; }

    /// <summary>Its checker is so slow that a proof for it takes few curves, of large order, and tries hard to factor N − 1.</summary>
    public virtual bool HasSlowChecker => false;

    /// <summary>Why it cannot say that N is a safe prime; null if it can.</summary>
    public string? SafePrimeRefusal =>
        MixesSteps ? null : $"{Title}'s format cannot carry the step from (N-1)/2 to N that a safe prime needs; choose another";

    public static FileFormat Of(CertificateFormat format) => All[(int)format];

    /// <summary>The odd prime that exceeds its cofactor in N ∓ 1, as Primo's steps and MPU's Pocklington block need.</summary>
    public static BigInteger? DominantPrime(BigInteger neighbour, IReadOnlyList<BigInteger> primes) =>
        primes.DefaultIfEmpty().Max() is { IsEven: false } prime && Big.Multiply(prime, prime) > neighbour ? prime : null;

    /// <summary>Whether the step, which is valid, can stand in the format beside curve steps.</summary>
    public abstract bool CanCarry(ProofStep step);

    /// <summary>Whether these prime factors of N − 1, for odd N ≥ 3, are enough for a step that the format can carry.</summary>
    public bool SufficeForNMinusOne(BigInteger n, IReadOnlyList<BigInteger> primes) =>
        SizeConditions.FactoredPart(n - 1, primes) is BigInteger part
        && SizeConditions.CheckNMinusOne(n, part) is null
        && TakesNMinusOne(n, primes);

    /// <summary>The same for N + 1.</summary>
    public bool SufficeForNPlusOne(BigInteger n, IReadOnlyList<BigInteger> primes) =>
        SizeConditions.FactoredPart(n + 1, primes) is BigInteger part
        && SizeConditions.CheckNPlusOne(n, part) is null
        && TakesNPlusOne(n, primes);

    public virtual string FileName(string id) => id + Ending;

    /// <summary>Whether a certificate of this format begins at the start of the text.</summary>
    public abstract bool Begins(ReadOnlySpan<char> text);

    /// <summary>Reads as far as the number.</summary>
    public abstract StreamedCertificate Open(TextScanner scanner);

    /// <exception cref="UnsupportedStepException">It cannot carry a step. Part of the text may have been written.</exception>
    public abstract void Write(BigInteger number, IEnumerable<ProofStep> steps, TextWriter text);

    /// <summary>Whether the start of a file shows that Downrun wrote it; null if the format has no room for a mark.</summary>
    public virtual bool? IsMarkedOurs(string head) => null;

    /// <summary>Whether the text begins with a bracket and the name.</summary>
    protected static bool BeginsSection(ReadOnlySpan<char> text, string name) =>
        text is ['[', .. var rest] && rest[FormatDetection.SkipBlanks(rest, 0)..].StartsWith(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>For factors that prove N.</summary>
    protected abstract bool TakesNMinusOne(BigInteger n, IReadOnlyList<BigInteger> primes);

    /// <inheritdoc cref="TakesNMinusOne"/>
    protected abstract bool TakesNPlusOne(BigInteger n, IReadOnlyList<BigInteger> primes);
}
