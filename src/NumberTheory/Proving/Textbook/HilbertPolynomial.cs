using Downrun.NumberTheory.ComplexMultiplication;

namespace Downrun.NumberTheory.Proving.Textbook;

/// <summary>Hilbert's class polynomial: the product of x − j(τ) over the reduced forms of a discriminant (Cohen 1993, 7.6.1).</summary>
internal static class HilbertPolynomial
{
    // Within these, the product takes well under a second.
    private const int MostClasses = 100;
    private const long LargestMagnitude = 1 << 22;

    private const int GuardBits = 96;

    public static bool IsShort(Discriminant discriminant, int mostClasses = MostClasses) =>
        -discriminant.Value <= LargestMagnitude && new ClassGroup(discriminant).Count <= mostClasses;

    /// <summary>The coefficients, lowest first.</summary>
    public static BigInteger[] Of(Discriminant discriminant, CancellationToken cancellation)
    {
        var group = new ClassGroup(discriminant);
        QuadraticForm[] forms = [.. Enumerable.Range(0, group.Count).Select(index => group[index])];
        double height = forms.Sum(form => SingularValues.Height(ClassInvariant.J, form) + 1);
        using var field = new ComplexField((int)height + GuardBits);
        var values = new SingularValues(field, ClassInvariant.J, discriminant.Value);
        BigComplex one = field.New(1), j = field.New(), term = field.New();
        List<BigComplex> highestFirst = [one];
        foreach (QuadraticForm form in forms)
        {
            cancellation.ThrowIfCancellationRequested();
            values.At(j, form);
            highestFirst.Add(field.New(0));
            for (int i = highestFirst.Count - 1; i > 0; i--)
            {
                field.Subtract(highestFirst[i], highestFirst[i], field.Multiply(term, j, highestFirst[i - 1]));
            }
        }

        BigInteger Round(BigComplex coefficient) => field.RoundRealPart(coefficient, one)
            ?? throw new ArithmeticException($"The class polynomial of discriminant {discriminant.Value} does not round.");
        return [.. highestFirst.Select(Round).Reverse()];
    }
}
