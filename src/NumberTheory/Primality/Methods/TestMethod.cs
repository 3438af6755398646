using System.Globalization;
using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Primality.Methods;

/// <summary>Stored tests hold these values.</summary>
internal enum TestVerdict
{
    Prime = 0,
    ProbablePrime = 1,
    Composite = 2,

    /// <summary>0 or 1.</summary>
    NotPrime = 3,

    /// <summary>The method ran and could not decide, which says nothing about the number.</summary>
    Undecided = 4,
}

/// <summary>A verdict, and in words what it is worth.</summary>
internal sealed record MethodResult(TestVerdict Verdict, string Reason)
{
    public BigInteger? Factor { get; init; }

    /// <summary>The base or start value with which the number failed.</summary>
    public BigInteger? Witness { get; init; }

    /// <summary>A composite gets this far with a probability of at most 2^−ErrorBits.</summary>
    public int? ErrorBits { get; init; }

    /// <summary>Set for every composite that <c>TestCatalog</c> returns.</summary>
    public Confirmation? Confirmation { get; init; }

    public bool WasResumed { get; init; }

    /// <summary>The step that proves the number, if the method finds one.</summary>
    public ProofStep? Step { get; init; }

    /// <summary>The low 64 bits of a^(N−1) mod N, or of the last term of the Lucas–Lehmer sequence.</summary>
    public ulong? Residue { get; init; }

    /// <summary>The residue as other programs print it.</summary>
    public string? Res64 => Residue?.ToString("X16", CultureInfo.InvariantCulture);

    /// <summary>Set by the N − 1 and N + 1 tests.</summary>
    public Coverage? Coverage { get; init; }

    /// <summary>How many bases passed, before any witness.</summary>
    public int PassedBases { get; init; }

    /// <summary>The first few of them, for an explanation.</summary>
    public IReadOnlyList<BigInteger> FirstPassedBases { get; init; } = [];

    public static MethodResult HasFactor(BigInteger factor) => new(TestVerdict.Composite, "it has a factor") { Factor = factor };

    public static MethodResult Fails(string condition, BigInteger witness) => new(TestVerdict.Composite, condition) { Witness = witness };

    /// <summary>A factor as such, and any other evidence as a witness against the condition.</summary>
    public static MethodResult From(Compositeness evidence, string condition = "it fails the strong test") =>
        evidence.Kind == EvidenceKind.Factor ? HasFactor(evidence.Value) : Fails(condition, evidence.Value);
}

/// <summary>The choices that some methods take.</summary>
internal sealed record TestOptions
{
    /// <summary>Bases to try, each at least 2.</summary>
    public IReadOnlyList<BigInteger> Bases { get; init; } = [];

    /// <summary>Random bases to try after those; null for the method's default.</summary>
    public int? Rounds { get; init; }

    /// <summary>Divisors of N − 1 or N + 1.</summary>
    public IReadOnlyList<BigInteger> KnownFactors { get; init; } = [];

    /// <summary>About how much processor time to spend on factoring N − 1 or N + 1.</summary>
    public double FactoringSeconds { get; init; } = 20;
}

/// <summary>One of the textbook tests. Its members are asked about n ≥ 2 only.</summary>
internal abstract class TestMethod(string name)
{
    public string Name => name;

    /// <summary>Whether it tries <see cref="TestOptions.Bases"/>.</summary>
    public virtual bool TakesBases => false;

    /// <summary>How many of these threads the method can keep busy.</summary>
    public virtual int UsableThreads(TestOptions options, int threads) => 1;

    /// <summary>The numbers that the method is for, if n is not one of them.</summary>
    public virtual string? Misfit(BigInteger n) => null;

    /// <summary>Whether a run is one ladder, whose end other programs print as well.</summary>
    public virtual bool HasResidue(TestOptions options) => false;

    /// <summary>A rough processor time for a prime.</summary>
    public abstract double Seconds(BigInteger n, TestOptions options);

    public abstract Task<MethodResult> RunAsync(BigInteger n, TestOptions options, TestRun run);

    /// <summary>Runs again after a run that ended in this witness.</summary>
    public virtual Task<MethodResult> RepeatAsync(BigInteger n, BigInteger witness, TestOptions options, TestRun run) =>
        RunAsync(n, options, run);
}
