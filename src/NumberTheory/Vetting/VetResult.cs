using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Vetting;

/// <summary>Stored vettings hold these values, so a new one goes last.</summary>
internal enum CheckResult
{
    Passed,
    Failed,

    /// <summary>It ran, and could not decide.</summary>
    Undecided,

    /// <summary>Another check's failure has made it meaningless, or not worth its time.</summary>
    Skipped,

    /// <summary>A weakness that leaves the set sound.</summary>
    Warning,

    /// <summary>Something to know, which is neither a weakness nor its absence.</summary>
    Note,
}

/// <summary>One check's line. <paramref name="Detail"/> says what was found, and what a failure or a warning means for the user.</summary>
internal sealed record Check(string Name, CheckResult Result, string Detail)
{
    /// <summary>It is skipped because the user did not ask for it, and so leaves the set sound.</summary>
    public bool IsWaived { get; init; }

    public static Check Passed(string name, string detail) => new(name, CheckResult.Passed, detail);

    public static Check Failed(string name, string evidence, string meaning) => new(name, CheckResult.Failed, $"{evidence}. {meaning}.");

    public static Check Warning(string name, string evidence, string meaning) => new(name, CheckResult.Warning, $"{evidence}. {meaning}.");

    public static Check Skipped(string name, string reason) => new(name, CheckResult.Skipped, reason);
}

/// <summary>The names of the checks, on which scripts depend.</summary>
internal static class CheckNames
{
    public const string PPrime = "p-prime";
    public const string QPrime = "q-prime";
    public const string QDivides = "q-divides";
    public const string Irreducible = "irreducible";
    public const string Nonsingular = "nonsingular";
    public const string Generator = "generator";
    public const string Order = "order";
    public const string Anomalous = "anomalous";
    public const string EmbeddingDegree = "embedding-degree";
    public const string PublicKey = "public-key";
    public const string Size = "size";
    public const string Lookalike = "lookalike";
    public const string Sshd = "sshd";

    // These give only warnings.
    public const string Twist = "twist";
    public const string Discriminant = "cm-discriminant";
    public const string Subfield = "subfield";
    public const string Coefficients = "coefficients";
}

/// <summary>The verified proof of p or q, as <paramref name="Role"/> says.</summary>
internal sealed record ProvedPrime(string Role, Certificate Certificate);

/// <param name="StandardName">The well-known group or curve that it is, if any.</param>
internal sealed record VetResult(string? StandardName, IReadOnlyList<Check> Checks, IReadOnlyList<ProvedPrime> Primes)
{
    public bool IsSound =>
        Checks.All(check => check.IsWaived || check.Result is CheckResult.Passed or CheckResult.Warning or CheckResult.Note);

    public IReadOnlyList<string> NamesOf(CheckResult result) =>
        [.. Checks.Where(check => check.Result == result).Select(check => check.Name)];
}
