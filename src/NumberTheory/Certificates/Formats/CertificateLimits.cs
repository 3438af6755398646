using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Certificates;

/// <summary>What the readers refuse, far above real use.</summary>
internal static class CertificateLimits
{
    public const int MaxDigits = NumberExpression.MaxDigits;

    /// <summary>Characters of a line or a JSON token: room for the longest number, with its digits grouped.</summary>
    public const int MaxTokenLength = 2 * MaxDigits;

    public const int MaxSteps = 1_000_000;

    /// <summary>Prime factors in one N − 1 or N + 1 step.</summary>
    public const int MaxFactors = 100_000;

    /// <summary>Prime factors at all levels of one N − 1 vector of PARI's, which is held whole.</summary>
    public const int MaxNestedFactors = 1_000_000;

    /// <summary>N − 1 certificates inside one another, in PARI's format.</summary>
    public const int MaxNesting = 500;

    /// <summary>Characters of one step; in PARI's N − 1 format, of the whole nested vector.</summary>
    public const int MaxStepLength = 64 << 20;

    public const long MaxFileLength = 1L << 40;

    // Primo's format leaves out what follows from N, but no real step takes more than six bytes for each of its characters.
    private const int HeldBytesPerCharacter = 16;
    private const int HeldBytesForFree = 8 << 20;

    // A proof that builds on the steps makes several copies of them.
    private const int CopiesOfHeldSteps = 12;

    /// <summary>
    /// Refuses to hold steps whose numbers take the given number of bytes, when the given number of characters have been read for them.
    /// </summary>
    public static void CheckHeld(long bytes, long characters)
    {
        if (bytes <= HeldBytesForFree)
        {
            return;
        }

        if (bytes > HeldBytesForFree + (HeldBytesPerCharacter * characters))
        {
            throw new CertificateFormatException(
                $"the steps would take more than {HeldBytesPerCharacter} times the file's size in memory, "
                + "which is the limit; no real proof does");
        }

        long limit = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / CopiesOfHeldSteps;
        if (bytes > limit)
        {
            throw new CertificateFormatException(
                $"the steps take more than {limit >> 20} MiB, which is the limit for holding them in this memory");
        }
    }

    public static CertificateFormatException FileTooLong() => new($"a certificate may be at most {MaxFileLength >> 40} TiB long");

    public static CertificateFormatException TooManySteps() => new($"a certificate may have at most {MaxSteps:N0} steps");

    public static CertificateFormatException TooManyFactors(string place) =>
        new($"{place}: a step may have at most {MaxFactors:N0} factors");
}
