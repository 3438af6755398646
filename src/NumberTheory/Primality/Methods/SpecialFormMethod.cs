using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Powers;

namespace Downrun.NumberTheory.Primality.Methods;

/// <summary>One of the <see cref="SpecialFormTests"/>, with the words for its form and its outcomes.</summary>
internal sealed class SpecialFormMethod(
    string name,
    string form,
    Func<BigInteger, bool> fits,
    Func<BigInteger, ILadderRunner, ValueTask<StepOrEvidence>> test,
    string pass,
    string failure)
    : TestMethod(name)
{
    public static SpecialFormMethod Proth { get; } = new(
        "proth", "k*2^n+1 with k < 2^n", n => SpecialForm.Of(n, 1).IsProth, SpecialFormTests.ProthAsync,
        "a^((N-1)/2) is -1 modulo N, which is a proof by Proth's theorem", "a^((N-1)/2) is not -1 modulo N although (a/N) = -1");

    public static SpecialFormMethod Pepin { get; } = new(
        "pepin", "2^(2^n)+1 with n >= 1", n => SpecialForm.Of(n, 1).IsFermat, SpecialFormTests.PepinAsync,
        "3^((N-1)/2) is -1 modulo N, which is a proof by Pepin's theorem", "3^((N-1)/2) is not -1 modulo N");

    // The recurrence from 4 needs p ≥ 3. The one smaller number, 3, gets Rödseth's start.
    public static SpecialFormMethod LucasLehmer { get; } = new(
        "lucas-lehmer", "2^p-1", n => (n + 1).IsPowerOfTwo,
        (n, ladders) => n == 3 ? SpecialFormTests.RieselAsync(n, ladders) : SpecialFormTests.LucasLehmerAsync(n, ladders),
        "the Lucas-Lehmer sequence ends in 0, which is a proof", "the Lucas-Lehmer sequence does not end in 0");

    public static SpecialFormMethod Riesel { get; } = new(
        "llr", "k*2^n-1 with k < 2^n and n >= 2", n => SpecialForm.Of(n, -1).IsRiesel, SpecialFormTests.RieselAsync,
        "the Lucas-Lehmer-Riesel sequence ends in 0, which is a proof",
        "the Lucas-Lehmer-Riesel sequence from V_k(P, 1) does not end in 0");

    /// <summary>The cheapest test for n ≥ 2, if it has a special form.</summary>
    public static SpecialFormMethod? For(BigInteger n) =>
        Array.Find([Pepin, LucasLehmer, Proth, Riesel], method => method.Misfit(n) is null);

    public override bool TakesBases => this == Proth;

    public override string? Misfit(BigInteger n) => !n.IsEven && fits(n) ? null : $"numbers of the form {form}";

    public override bool HasResidue(TestOptions options) => this == LucasLehmer;

    public override double Seconds(BigInteger n, TestOptions options) =>
        SpecialForm.Of(n).Sign > 0 ? new Ladder(LadderKind.Power, 3, n - 1, n).Seconds : new Ladder(LadderKind.LucasV, 4, n + 1, n).Seconds;

    public ValueTask<StepOrEvidence> AttemptAsync(BigInteger n, ILadderRunner ladders) => test(n, ladders);

    public override async Task<MethodResult> RunAsync(BigInteger n, TestOptions options, TestRun run)
    {
        BigInteger given = TakesBases ? options.Bases.FirstOrDefault(a => Big.Jacobi(a, n) < 0) % n : 0;
        StepOrEvidence attempt = given.IsZero
            ? await test(n, run).ConfigureAwait(false)
            : await SpecialFormTests.ProthAsync(n, given, run).ConfigureAwait(false);
        return attempt.Evidence is Compositeness evidence
            ? MethodResult.From(evidence, failure)
            : new MethodResult(TestVerdict.Prime, pass) { Step = attempt.Step };
    }
}
