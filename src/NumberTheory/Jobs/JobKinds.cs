using System.Collections.Immutable;
using Downrun.NumberTheory.Searching;

namespace Downrun.NumberTheory.Jobs;

/// <summary>The registry. A kind that stands here has the whole lifecycle, a route and a page.</summary>
internal static class JobKinds
{
    private static ImmutableList<JobKind> _all =
    [
        ProofJob.Definition,
        CountJob.Definition,
        SearchJob.Definition,
        FactorJob.Definition,
        TestJob.Definition,
        VetJob.Definition,
        VerifyJob.Definition,
        GroupJob.Definition,
        CurveJob.Definition,
    ];

    public static IReadOnlyList<JobKind> All => _all;

    /// <summary>For a program that hosts a silo and has a kind of its own.</summary>
    public static void Register(JobKind kind) => ImmutableInterlocked.Update(ref _all, all => all.Remove(kind).Add(kind));

    public static JobKind? Find(string? name) => _all.Find(kind => kind.Name == name);
}
