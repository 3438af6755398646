using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.ComplexMultiplication;
using Downrun.NumberTheory.Polynomials.Galois;
using Downrun.NumberTheory.Proving.Textbook;
using static Downrun.Client.Explaining.Working;

namespace Downrun.Client.Explaining;

/// <summary>The working of complex multiplication: from a discriminant to its orders, its j and its curves.</summary>
internal static class CmWorking
{
    private static readonly AlgebraText Text = AlgebraText.Brief;

    public static string[] Theorem { get; } =
    [
        "Theorem (Deuring): if N is prime and 4N = U^2 + |D|*V^2 for a discriminant D, then Hilbert's class polynomial H of D has a",
        "root j modulo N, and the curves with the invariant j have N + 1 - U and N + 1 + U points. D = -3 and -4 give more orders.",
    ];

    public static string Equation(NormSolution solution) =>
        $"D = {solution.D}: 4*{Show(solution.N)} = {Show(solution.U)}^2 + {-solution.D}*{Show(solution.V)}^2";

    public static string WhyNoSolution(BigInteger n, long d) =>
        Big.Jacobi(d, n) is int symbol and < 1 ? $"(D/N) = {symbol}" : "(D/N) = 1, but Cornacchia's algorithm finds no U";

    /// <summary>For <c>curve cm</c>.</summary>
    public static IEnumerable<string> Lines(NormSolution solution, Twists twists, CancellationToken cancellation) =>
    [
        .. Theorem,
        .. Indent([Equation(solution), .. Invariant(solution, twists.J, cancellation), .. Curves(twists)]),
    ];

    /// <summary>The class polynomial, and its root.</summary>
    /// <exception cref="UserError">The j is no root.</exception>
    public static IEnumerable<string> Invariant(NormSolution solution, GaloisElement j, CancellationToken cancellation)
    {
        Discriminant discriminant = Discriminant.OfField(-solution.D)!;
        if (!HilbertPolynomial.IsShort(discriminant))
        {
            return [$"the class polynomial is too long to show; it has the root j = {Text.Of(j)}"];
        }

        BigInteger[] polynomial = HilbertPolynomial.Of(discriminant, cancellation);
        GaloisElement value = Enumerable.Reverse(polynomial).Aggregate(j.Field[0], (sum, coefficient) => (sum * j) + j.Field[coefficient]);
        RequireAgreement(value.IsZero, "the curve's j is no root of the class polynomial");
        string whole = Text.Polynomial(polynomial.Select(Show), "x");
        string reduced = Text.Polynomial(polynomial.Select(coefficient => Text.Of(j.Field[coefficient])), "x");
        return [$"the class polynomial is H = {whole}", $"modulo N it is {reduced}, with the root j = {Text.Of(j)}"];
    }

    public static IEnumerable<string> Curves(Twists twists)
    {
        (GaloisElement j, string g) = (twists.J, $"g = {Text.Of(twists.G)}");
        string rule = twists.Curves.Length switch
        {
            6 => $"the curves are y^2 = x^3 + g^i, for the non-square {g}",
            4 => $"the curves are y^2 = x^3 + g^i*x, for the non-square {g}",
            _ => $"k = j/(1728 - j) = {Text.Of(j / (j.Field[1728] - j))} gives (a, b) = (3k, 2k), "
                + $"and the non-square {g} its twist (3k*g^2, 2k*g^3)",
        };
        return [$"{rule}:", .. Indent(twists.Curves.Select(curve => $"{Text.Of(curve.Curve)} has {Show(curve.Order)} points"))];
    }
}
