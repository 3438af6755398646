using System.Collections.Concurrent;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Primality;

namespace Downrun.NumberTheory.Vetting;

/// <summary>The weaknesses of a curve that leave it sound. A large factor counts as prime here if it passes Baillie–PSW.</summary>
internal sealed class CurveWarnings(CancellationToken cancellation)
{
    /// <summary>Rho takes 2^100 steps in such a group.</summary>
    private const int StrongTwistBits = 200;

    /// <summary>The twist of a curve too small for <see cref="StrongTwistBits"/> is held to this share of the bits of q.</summary>
    private const double StrongTwistShare = 0.75;

    private const int LargeDiscriminantBits = 100;
    private const int DiscriminantTrialBits = 20;

    /// <summary>The first settles twists that were chosen to be strong. The second finds factors of up to about 15 digits.</summary>
    private static readonly FactoringBudget[] TwistBudgets = [new(0.002), new(0.5)];

    /// <summary>A bundle of certificates repeats a few curves many times.</summary>
    private readonly ConcurrentDictionary<(BigInteger TwistOrder, BigInteger Q), Check> _twists = [];

    /// <param name="points">The number of the curve's points; null if it is not known.</param>
    public IEnumerable<Check> Find(CurveParameters curve, BigInteger? points)
    {
        if (points is BigInteger order)
        {
            BigInteger trace = curve.FieldSize + 1 - order;
            yield return _twists.GetOrAdd((curve.FieldSize + 1 + trace, curve.Q), twist => CheckTwist(twist.TwistOrder, twist.Q));
            yield return CheckDiscriminant((4 * curve.FieldSize) - (trace * trace));
        }

        long degree = curve.Modulus.GetBitLength() - 1;
        if (curve.IsBinary && !SmallPrimes.IsSmallPrime(degree))
        {
            string evidence = $"the field's degree {degree} is not prime";
            yield return Check.Warning(CheckNames.Subfield, evidence, "Weil descent to a subfield may break keys");
        }

        if (curve.A >= curve.FieldSize || curve.B >= curve.FieldSize)
        {
            yield return Check.Warning(CheckNames.Coefficients, "a or b is not reduced", "Other programs may refuse it");
        }
    }

    private Check CheckTwist(BigInteger twistOrder, BigInteger q)
    {
        const string Name = CheckNames.Twist;
        double strongBits = Math.Min(StrongTwistBits, StrongTwistShare * q.GetBitLength());
        BigInteger unfactored = twistOrder;
        BigInteger largestPrime = 1;
        foreach (FactoringBudget budget in TwistBudgets)
        {
            Factorization found = PartialFactoring.Factor(unfactored, budget, cancellation);
            unfactored = found.Unfactored;
            largestPrime = found.Primes.Select(power => power.Prime).Append(largestPrime).Max();
            if (largestPrime.GetBitLength() >= strongBits)
            {
                return Check.Passed(Name, $"the twist's order has a probable prime factor of {Wording.Bits(largestPrime)}");
            }

            if (unfactored.IsOne)
            {
                break;
            }
        }

        BigInteger bound = BigInteger.Max(largestPrime, unfactored);
        if (bound.GetBitLength() >= strongBits)
        {
            string detail = $"the twist may be weak: a composite part of its order, of {Wording.Bits(bound)}, was not factored";
            return new Check(Name, CheckResult.Note, detail);
        }

        string meaning = "A program that takes an x-coordinate without checking that it is on the curve can give its private key away";
        return Check.Warning(Name, $"the twist is weak: no prime factor of its order has more than {Wording.Bits(bound)}", meaning);
    }

    /// <param name="norm">4p − t², which is |D| times a square.</param>
    private Check CheckDiscriminant(BigInteger norm)
    {
        const string Name = CheckNames.Discriminant;
        const string Meaning = "The curve has cheap extra endomorphisms; no attack is known to gain more than a few bits";
        if (norm.IsZero)
        {
            return Check.Warning(Name, "the Frobenius map is an integer", "The curve is supersingular");
        }

        BigInteger squareFree = 1;
        BigInteger rest = norm;
        foreach (int prime in TrialDivision.PrimeDivisors(norm, 2, 1 << DiscriminantTrialBits, cancellation))
        {
            (int exponent, rest) = Big.RemoveFactor(rest, prime);
            squareFree *= exponent % 2 == 1 ? prime : 1;
        }

        // The rest is odd, so a square factor that hides in it changes nothing modulo 4.
        bool isExact = Big.IsSquare(rest);
        squareFree *= isExact ? 1 : rest;
        BigInteger bound = squareFree % 4 == 3 ? squareFree : 4 * squareFree;
        if (bound.GetBitLength() > LargeDiscriminantBits)
        {
            return Check.Passed(Name, isExact
                ? $"the CM discriminant has {Wording.Bits(bound)}"
                : $"no small CM discriminant was found: it has a prime factor above 2^{DiscriminantTrialBits}");
        }

        return Check.Warning(Name, $"the CM discriminant is small: it {(isExact ? "is" : "divides")} -{Wording.Number(bound)}", Meaning);
    }
}
