using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching.Forms;

/// <summary>(A·t + B)/D with D positive. For the candidate i, t is Base^i, or i itself if the base is 0.</summary>
internal sealed record AffineTerms(BigInteger A, BigInteger B, BigInteger D, BigInteger Base)
{
    /// <summary>If D divides the numerator at two indices in a row, it does at all later ones.</summary>
    public bool IsAlwaysExact => IsExactAt(0) && IsExactAt(1);

    /// <summary>In lowest terms, a prime of D that divides A does not divide B.</summary>
    public bool IsNeverExact => !Big.Gcd(A, D).IsOne;

    public bool IsExactAt(long index) =>
        D.IsOne || Big.Mod(Big.Multiply(Big.Mod(A, D), Base.IsZero ? index : BigInteger.ModPow(Base, index, D)) + B, D).IsZero;
}

/// <summary>
/// A form with the variable in an offset, a multiplier or an exponent. The candidates that a prime divides lie in an
/// arithmetic progression, and the values rise or fall throughout. A is not 0.
/// </summary>
internal sealed class AffineForm(AffineTerms terms) : CandidateForm
{
    /// <summary>The first round goes this deep, which shows how many survive: after a primorial, say, far more than usual.</summary>
    private const long TrialDepth = 1 << 16;

    /// <summary>Its sieving primes still fit the cache.</summary>
    private const long MostDepth = 1L << 44;

    // Rough costs for each prime: listing it, and solving for the index.
    private const double ListingSeconds = 3e-8;
    private const double InversionSeconds = 8e-8;
    private const double LogarithmStepSeconds = 8e-9;

    private readonly Lazy<double> _residueSeconds =
        new(() => new[] { terms.A, terms.B, terms.D, terms.Base }.Sum(term => new WordResidues(term).Seconds));

    public override int FermatBase => IsExponential && Big.RemoveFactor(terms.Base, 3).Cofactor.IsOne ? 2 : 3;

    public override bool MayBeInexact => !terms.IsAlwaysExact;

    private bool IsExponential => !terms.Base.IsZero;

    public static CandidateForm ReadFields(WireReader reader) =>
        new AffineForm(new AffineTerms(reader.ReadBig(), reader.ReadBig(), reader.ReadBig(), reader.ReadBig()));

    public override FormValue Evaluate(long index)
    {
        BigInteger numerator = Big.Multiply(terms.A, IsExponential ? IntegerSequences.Power(terms.Base, index) : index) + terms.B;
        (BigInteger quotient, BigInteger remainder) = terms.D.IsOne ? (numerator, 0) : Big.DivRem(numerator, terms.D);
        return new FormValue(quotient, remainder.IsZero);
    }

    public override bool IsExactAt(long index) => terms.IsExactAt(index);

    /// <summary>The prime p spares 1/p of the tests that are left, so it pays up to their time over its own.</summary>
    public override long NextDepth(Window window, long depth, SieveProspect prospect, CostProfile costs)
    {
        double paying = prospect.Survivors * prospect.TestSeconds / SecondsPerPrime(window);

        // By Mertens's theorem the survivors thin out as 1/log p on the way, for each form.
        paying *= depth > 0 && paying > depth ? Math.Pow(Math.Log(depth) / Math.Log(paying), prospect.Forms) : 1;
        double root = Math.Pow(2, costs.MostBits(window) / 2.0);
        long next = (long)Math.Clamp(Math.Min(paying, root), LeastDepth, depth == 0 ? TrialDepth : MostDepth);
        return next > 2 * depth ? next : depth;
    }

    public override IEnumerable<SievePiece> Cut(SievePiece whole, IEnumerable<long> survivors, CostProfile costs)
    {
        double primesPerPiece = PieceSeconds / SecondsPerPrime(whole.Window);
        for (long above = whole.Above, bound; above < whole.Bound; above = bound)
        {
            // A piece must also repay finding its sieving primes, and its share of strikes must fit a message.
            double length = Math.Max(primesPerPiece * Math.Log(above + TrialDepth), 4 * Math.Sqrt(above));
            double longest = Math.Max(above < whole.Window.Length ? above : length, TrialDepth);
            bound = Math.Min(above + (long)Math.Min(length, longest), whole.Bound);
            yield return whole with { Above = above, Bound = bound };
        }
    }

    public override List<Strike> Sieve(SievePiece piece, CancellationToken cancellation) =>
        new AffineSieve(terms, piece.Window).Run(piece, cancellation);

    /// <summary>If the numerator vanishes at two indices, it does at all that follow with the same step.</summary>
    public override bool Confirms(Strike strike)
    {
        BigInteger prime = strike.Prime;
        (BigInteger a, BigInteger b) = (Big.Mod(terms.A, prime), Big.Mod(terms.B, prime));
        return BigInteger.GreatestCommonDivisor(terms.D, prime).IsOne
            && Vanishes(strike.First)
            && Vanishes((BigInteger)strike.First + strike.Step);

        bool Vanishes(BigInteger index)
        {
            BigInteger term = IsExponential ? BigInteger.ModPow(terms.Base, index, prime) : index;
            return (((a * term) + b) % prime).IsZero;
        }
    }

    public override Window SmallValues(Window window, long depth)
    {
        (long one, long other) = (FirstPast(1), FirstPast(depth));
        return new Window(Math.Min(one, other), (int)Math.Abs(one - other));

        // The first index at which the values have crossed from at most the limit to above it, or back if they fall.
        long FirstPast(long limit)
        {
            bool IsPast(long index) => (Evaluate(index).Rounded > limit) == (terms.A.Sign > 0);
            (long low, long high) = (window.Start, IsPast(window.Start) ? window.Start : window.End);
            while (low < high)
            {
                long middle = low + ((high - low) / 2);
                (low, high) = IsPast(middle) ? (low, middle) : (middle + 1, high);
            }

            return low;
        }
    }

    protected override void WriteFields(WireWriter writer) => Array.ForEach([terms.A, terms.B, terms.D, terms.Base], writer.WriteBig);

    private double SecondsPerPrime(Window window)
    {
        double solving = IsExponential ? InversionSeconds + (2 * Math.Sqrt(window.Length) * LogarithmStepSeconds)
            : terms.A.IsOne ? 0
            : InversionSeconds;
        return ListingSeconds + _residueSeconds.Value + solving;
    }
}
