using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;

namespace Downrun.Client.Output;

/// <summary>A certificate's working, for a learner. It tells what each step claims; the verdict tells whether that is so.</summary>
internal static class StepExplanation
{
    /// <summary>Passes the steps on, and prints each as it goes by. A theorem is stated with the first step that uses it.</summary>
    public static IEnumerable<ProofStep> Narrate(StreamedCertificate certificate, Action<string> print)
    {
        HashSet<string> stated = [];
        int position = 0;
        foreach (ProofStep step in certificate.Steps)
        {
            string kind = StepKinds.Of(step);
            print($"Step {++position} ({kind}): N = {Show(step.N)}");
            foreach (string line in stated.Add(kind) ? [.. Claims(step), .. Theorem(step, "Why")] : Claims(step))
            {
                print($"  {line}");
            }

            yield return step;
        }

        print("Numbers below 2^64 need no step: strong tests to the twelve primes from 2 to 37 decide them.");
    }

    private static string[] Claims(ProofStep step) => step switch
    {
        _ when step.N < 3 || step.N.IsEven => [],
        EllipticStep curve => CurveClaims(CurveConditions.Reduce(curve)),
        NMinusOneStep minus => [.. FactoredPart("N - 1", step.N - 1, step), .. minus.Factors.Select(Claim)],
        NPlusOneStep plus => [.. FactoredPart("N + 1", step.N + 1, step), .. plus.Factors.Select(Claim)],
        ProthStep proth => [Form(step.N, 1), $"base a = {Show(proth.Base)}"],
        PepinStep => [Form(step.N, 1), "base a = 3"],
        RieselStep riesel => [Form(step.N, -1), $"start s = V_k(P, 1) with P = {Show(riesel.P)}"],
        _ => [Form(step.N, -1), "start s = 4"],
    };

    private static string Claim(FactorWithBase factor) => $"factor q = {Show(factor.Prime)}, base a = {Show(factor.Base)}";

    private static string Claim(FactorWithSequence factor) =>
        $"factor q = {Show(factor.Prime)}, sequence P = {Show(factor.P)}, Q = {Show(factor.Q)}";

    private static string[] CurveClaims(EllipticStep step) =>
    [
        $"curve  y^2 = x^3 + a*x + b modulo N, a = {Show(step.A)}, b = {Show(step.B)}",
        $"point  P = ({Show(step.X)}, {Show(step.Y)})",
        $"order  m = s*q = {Show(step.S * step.Q)}, s = {Show(step.S)}",
        $"rests on q = {Show(step.Q)}",
    ];

    private static string[] FactoredPart(string name, BigInteger neighbour, ProofStep step) =>
        SizeConditions.FactoredPart(neighbour, step.RestsOn) is BigInteger f
            ? [$"{name} = F*R, factored part F = {Show(f)}, R = {Show(neighbour / f)}"]
            : [];

    private static string Form(BigInteger n, int sign)
    {
        SpecialForm form = SpecialForm.Of(n, sign);
        return $"N = k*2^n {(sign > 0 ? '+' : '-')} 1, k = {Show(form.K)}, n = {form.Exponent}";
    }

    public static string[] Theorem(ProofStep step, string heading) => step switch
    {
        EllipticStep =>
        [
            $"{heading}: if s*P is finite and q*(s*P) is the point at infinity, the curve has a point of order q modulo",
            "each prime factor p of N. By Hasse, q <= (sqrt(p) + 1)^2. So if q is a prime above (N^(1/4) + 1)^2,",
            "no factor is below sqrt(N), and N is prime (Goldwasser and Kilian).",
        ],
        NMinusOneStep =>
        [
            $"{heading}: if each q is prime, a^(N-1) = 1, and a^((N-1)/q) - 1 is prime to N, every prime factor of N is",
            "1 modulo F. With F above sqrt(N) only N is left (Pocklington); with F above about its cube root, one",
            "test for a square rules out two factors (Brillhart, Lehmer and Selfridge).",
        ],
        NPlusOneStep =>
        [
            $"{heading}: if each q is prime, N divides the Lucas term U_(N+1), and U_((N+1)/q) is prime to N, every prime",
            "factor of N is 1 or -1 modulo F. With F above sqrt(N) only N is left (Morrison); with F above about its",
            "cube root, one test for a square rules out two factors (Brillhart, Lehmer and Selfridge).",
        ],
        ProthStep or PepinStep =>
        [
            $"{heading}: if a^((N-1)/2) = -1, every prime factor of N is 1 modulo 2^n. With k < 2^n it is then above",
            "sqrt(N), so N is prime (Proth; Pepin for k = 1).",
        ],
        _ =>
        [
            $"{heading}: if s -> s^2 - 2 reaches 0 in n - 2 rounds, every prime factor of N is 1 or -1 modulo 2^n. With",
            "k < 2^n there is no room for two, so N is prime (Lucas and Lehmer for k = 1; Riesel).",
        ],
    };

    private static string Show(BigInteger value) => Display.Number(value);
}
