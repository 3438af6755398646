using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;

namespace Downrun.NumberTheory.Input;

/// <summary>A function that expressions may use.</summary>
/// <param name="Arity">How many arguments it takes.</param>
/// <param name="Compute">
/// Refuses arguments that are wrong or far too large by an <see cref="InputException"/>, which gives the cause alone.
/// </param>
internal sealed record IntegerFunction(int Arity, Func<BigInteger[], BigInteger> Compute)
{
    // The first arguments whose results pass the limit by more than a few digits.
    private const int FactorialBound = 205_030;
    private const int PrimorialBound = 2_305_000;
    private const int FibonacciBound = 4_785_000;
    private const int RepunitBound = NumberExpression.MaxDigits + 1;
    private const int MersenneBound = 3_321_940;
    private const int FermatBound = 22;

    // The sieve takes about a second to get so far.
    private const int PrimeIndexBound = 10_000_000;

    private static readonly IntegerFunction Mersenne = OfIndex(MersenneBound, n => (BigInteger.One << n) - 1);
    private static readonly IntegerFunction Fermat = OfIndex(FermatBound, n => (BigInteger.One << (1 << n)) + 1);
    private static readonly IntegerFunction Cyclotomic = new(2, of => IntegerSequences.Cyclotomic(of[0], of[1]));
    private static readonly IntegerFunction LucasU = new(3, of => IntegerSequences.Lucas(of[0], of[1], of[2]).U);
    private static readonly IntegerFunction LucasV = new(3, of => IntegerSequences.Lucas(of[0], of[1], of[2]).V);
    private static readonly IntegerFunction NextPrime = NearestPrimeOn(1);
    private static readonly IntegerFunction PreviousPrime = NearestPrimeOn(-1);
    private static readonly IntegerFunction Gcd = new(2, of => Big.Gcd(of[0], of[1]));
    private static readonly IntegerFunction PrimitiveU = new(3, of => IntegerSequences.PrimitivePart(of[0], of[1], of[2]));
    private static readonly IntegerFunction PrimitiveV = new(3, of => IntegerSequences.PrimitivePart(of[0], of[1], 2 * of[2]));
    private static readonly IntegerFunction PrimitiveFibonacci = new(1, of => IntegerSequences.PrimitivePart(1, -1, of[0]));
    private static readonly IntegerFunction PrimitiveLucas = new(1, of => IntegerSequences.PrimitivePart(1, -1, 2 * of[0]));
    private static readonly IntegerFunction Binomial = new(2, of => IntegerSequences.Binomial(of[0], of[1])) { NeedsParentheses = true };

    private static readonly IntegerFunction NthPrime = new(1, of => PrimeAt(of[0]))
    {
        NeedsParentheses = true,
        Effort = of => (double)BigInteger.Clamp(of[0], 0, PrimeIndexBound) / (4 * PrimeIndexBound),
    };

    public static IntegerFunction Repunit { get; } = OfIndex(RepunitBound, n => (IntegerSequences.Power(10, n) - 1) / 9);

    public static IntegerFunction Remainder { get; } = new(2, of => DivideNaturals(of[0], of[1]).Remainder);

    public static IntegerFunction RoundedQuotient { get; } = new(2, of => DivideNaturals(of[0], of[1]).Quotient);

    /// <summary>The first argument, which must have as many digits as the second says.</summary>
    public static IntegerFunction OfLength { get; } = new(2, of => Big.CountDigits(of[0]) is int digits && digits != of[1]
        ? throw new InputException($"the number has {digits} digits, and not the length that follows it")
        : of[0]);

    public static IntegerFunction Factorial { get; } = OfIndex(FactorialBound, n => ProductOf(Enumerable.Range(1, n)));

    /// <summary><c>n!k</c>, the product of n, n − k, n − 2k, ... as long as they are positive.</summary>
    public static IntegerFunction Multifactorial { get; } = new(2, of => ProductOfEvery(of[1], of[0]));

    public static IntegerFunction Primorial { get; } = OfIndex(PrimorialBound, n => ProductOf(SmallPrimes.Between(2, n)));

    public static IntegerFunction Fibonacci { get; } = OfIndex(FibonacciBound, n => IntegerSequences.Lucas(1, -1, n).U);

    public static IntegerFunction Lucas { get; } = OfIndex(FibonacciBound, n => IntegerSequences.Lucas(1, -1, n).V);

    /// <summary>
    /// For a function that takes longer than its value's size suggests: its share of the work that one expression may take.
    /// </summary>
    public Func<BigInteger[], double> Effort { get; init; } = _ => 0;

    /// <summary>Set for a letter that also starts names and labels, as in <c>p1</c> and <c>C90</c>.</summary>
    public bool NeedsParentheses { get; init; }

    /// <summary>The function of a name, in upper or lower case.</summary>
    public static IntegerFunction? Named(string name) => name.ToUpperInvariant() switch
    {
        "FIB" or "FIBONACCI" or "I" => Fibonacci,
        "LUCAS" or "L" => Lucas,
        "R" => Repunit,
        "M" => Mersenne,
        "FERMAT" => Fermat,
        "PHI" => Cyclotomic,
        "U" or "LUCASU" => LucasU,
        "V" or "LUCASV" => LucasV,
        "PRIMU" => PrimitiveU,
        "PRIMV" => PrimitiveV,
        "P" => NthPrime,
        "C" => Binomial,
        "GCD" => Gcd,
        "NEXTPRIME" => NextPrime,
        "PREVPRIME" => PreviousPrime,
        _ => null,
    };

    /// <summary>What PFGW means by a name with one argument on which programs disagree.</summary>
    public static IntegerFunction? NamedByPfgw(string name) => name.ToUpperInvariant() switch
    {
        "F" => Fibonacci,
        "U" => PrimitiveFibonacci,
        "V" => PrimitiveLucas,
        _ => null,
    };

    /// <summary>Why a name with one argument is refused, if programs disagree on its meaning.</summary>
    public static string? Ambiguity(string name) => name.ToUpperInvariant() switch
    {
        "F" => "F(n) is a Fermat number in some programs and a Fibonacci number in others; write fermat(n) or fib(n)",
        "U" => "U(n) is a Fibonacci number in some programs and its primitive part in others; write fib(n), or U(p,q,n)",
        "V" => "V(n) is a Lucas number in some programs and its primitive part in others; write lucas(n), or V(p,q,n)",
        _ => null,
    };

    private static IntegerFunction OfIndex(int bound, Func<int, BigInteger> compute) => new(1, arguments =>
        arguments[0].Sign < 0 ? throw new InputException("the argument is negative")
        : arguments[0] >= bound ? throw new InputException(NumberExpression.TooLarge)
        : compute((int)arguments[0]));

    private static IntegerFunction NearestPrimeOn(int side) =>
        new(1, of => NearestPrime.Beside(of[0], side)) { Effort = of => NearestPrime.Effort(of[0]) };

    private static BigInteger PrimeAt(BigInteger index)
    {
        if (index < 1 || index > PrimeIndexBound)
        {
            throw new InputException($"p(n), the n-th prime, takes an n from 1 to {PrimeIndexBound:N0}");
        }

        // Rosser's bound p(n) < n(ln n + ln ln n) holds from n = 6 on.
        int n = Math.Max((int)index, 6);
        int bound = (int)(n * (Math.Log(n) + Math.Log(Math.Log(n))));
        return SmallPrimes.Between(2, bound).ElementAt((int)index - 1);
    }

    private static (BigInteger Quotient, BigInteger Remainder) DivideNaturals(BigInteger dividend, BigInteger divisor)
    {
        (BigInteger quotient, BigInteger remainder) =
            divisor.IsZero ? throw new InputException("division by zero") : Big.DivRem(dividend, divisor);
        return remainder.IsZero || (dividend.Sign > 0 && divisor.Sign > 0)
            ? (quotient, remainder)
            : throw new InputException("programs differ on how to round a quotient of negative numbers");
    }

    private static BigInteger ProductOfEvery(BigInteger step, BigInteger n)
    {
        if (n.Sign < 0 || step.Sign <= 0)
        {
            throw new InputException(n.Sign < 0 ? "the argument is negative" : "the k of n!k starts at 1");
        }

        // On geometric average the factors are at least n/e.
        BigInteger count = Big.DivRem(n + step - 1, step).Quotient;
        if (count > FactorialBound
            || (count > 1 && (double)count * (BigInteger.Log10(n) - Math.Log10(Math.E)) > NumberExpression.MaxDigits))
        {
            throw new InputException(NumberExpression.TooLarge);
        }

        return Big.Product([.. Enumerable.Range(0, (int)count).Select(i => n - (i * step))]);
    }

    private static BigInteger ProductOf(IEnumerable<int> factors) => Big.Product([.. factors.Select(factor => (BigInteger)factor)]);
}
