using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Vetting;

/// <summary>Decides whether a group or curve is sound, with proofs for its primes.</summary>
/// <param name="certificates">The format of the certificates that the user wants to keep; null if none.</param>
internal sealed class Vetter(IVettingJobs jobs, CertificateFormat? certificates, CancellationToken cancellation)
{
    /// <summary>A longer prime takes minutes or hours to prove, which a set that has already failed is not worth.</summary>
    private const int MostBitsAlwaysProved = 2048;

    private readonly CurveWarnings _curveWarnings = new(cancellation);

    public Strength Strength { get; init; } = new(Strength.DefaultBits);

    public Task<VetResult> VetAsync(ParameterSet parameters) => parameters switch
    {
        GroupParameters group => VetAsync(group),
        CurveParameters curve => VetAsync(curve),
        _ => throw new ArgumentException($"{parameters.GetType().Name} has no checks.", nameof(parameters)),
    };

    private Task<VetResult> VetAsync(GroupParameters group)
    {
        var p = ClaimedPrime.Screen(PrimeRole.Modulus, group.P, cancellation);
        var q = ClaimedPrime.Screen(group.Q is null ? PrimeRole.Half : PrimeRole.Order, group.Q ?? group.P / 2, cancellation);
        return FinishAsync(NamedGroups.NameOf(group), p, q, Task.Run(() => new GroupChecks(group, q).Run(Strength), cancellation));
    }

    private Task<VetResult> VetAsync(CurveParameters curve)
    {
        ClaimedPrime? p = curve.IsBinary ? null : ClaimedPrime.Screen(PrimeRole.Modulus, curve.Modulus, cancellation);
        var q = ClaimedPrime.Screen(PrimeRole.Order, curve.Q, cancellation);
        var checks = new CurveChecks(curve, p, q, jobs, cancellation);
        return FinishAsync(NamedCurves.NameOf(curve), p, q, Task.Run(() => checks.RunAsync(Strength, _curveWarnings), cancellation));
    }

    /// <summary>Proves the primes beside the other checks, which take a probable prime for a prime.</summary>
    private async Task<VetResult> FinishAsync(string? name, ClaimedPrime? p, ClaimedPrime q, Task<List<Check>> otherChecks)
    {
        ClaimedPrime[] primes = p is null ? [q] : [p, q];
        bool isWorthProving = certificates is not null
            || primes.All(prime => prime.Value.GetBitLength() <= MostBitsAlwaysProved)
            || !await HasFailedAsync(primes, otherChecks).ConfigureAwait(false);
        Task proofs = isWorthProving ? ProveAsync(p, q) : Task.CompletedTask;
        await Task.WhenAll(proofs, otherChecks).ConfigureAwait(false);

        List<Check> checks = [.. primes.Select(prime => prime.ToCheck()), .. await otherChecks.ConfigureAwait(false)];
        return new VetResult(name, checks, [.. primes.Select(prime => prime.Proof).OfType<ProvedPrime>()]);
    }

    private static async Task<bool> HasFailedAsync(ClaimedPrime[] primes, Task<List<Check>> otherChecks) =>
        (await otherChecks.ConfigureAwait(false)).Exists(check => check.Result == CheckResult.Failed)
        || primes.Any(prime => !prime.MayBePrime);

    private Task ProveAsync(ClaimedPrime? p, ClaimedPrime q) =>
        new PrimeProofs(jobs, certificates ?? CertificateFormat.Json).ProveAsync(p, q);
}
