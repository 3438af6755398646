using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Vetting;

/// <summary>The checks of a subgroup modulo p, but for the primality of p and q.</summary>
internal sealed class GroupChecks(GroupParameters group, ClaimedPrime order)
{
    private const string NeedsPrimeOrder = "it needs a prime q";

    private readonly BigInteger _p = group.P;
    private readonly BigInteger _q = order.Value;

    private bool HasSafeShape => _p == (2 * _q) + 1;

    public List<Check> Run(Strength strength)
    {
        Check generator = CheckGenerator();
        List<Check> checks = [CheckDivision(), generator];
        if (group.PublicKey is BigInteger key)
        {
            checks.Add(CheckPublicKey(key, isWholeGroup: generator.Result == CheckResult.Warning));
        }
        else if (group.LacksPublicKey)
        {
            checks.Add(Wording.NoPublicKey);
        }

        checks.Add(strength.SizeOf(group, _q));
        return group.SshdCheck is null ? checks : [.. checks, group.SshdCheck];
    }

    private Check CheckDivision()
    {
        const string Name = CheckNames.QDivides;
        if (_q < 1 || _p < 2)
        {
            return Check.Skipped(Name, "it needs positive p - 1 and q");
        }

        (BigInteger cofactor, BigInteger remainder) = Big.DivRem(_p - 1, _q);
        if (!remainder.IsZero)
        {
            return Check.Failed(Name, $"(p - 1) mod q is {Wording.Number(remainder)}", "There is no subgroup of order q");
        }

        if (group.Cofactor is BigInteger stated && stated != cofactor)
        {
            string evidence = $"(p - 1)/q is {Wording.Number(cofactor)}, but the file's j is {Wording.Number(stated)}";
            return Check.Failed(Name, evidence, "Raising a peer's key to the power j will not move it into the subgroup");
        }

        return Check.Passed(Name, HasSafeShape ? "p - 1 = 2q" : "q divides p - 1");
    }

    private Check CheckGenerator()
    {
        const string Name = CheckNames.Generator;
        const string Guessable = "Every public key and shared secret can be guessed";
        BigInteger g = group.G;
        if (g < 1 || g >= _p)
        {
            return Check.Failed(Name, $"g is {Wording.Number(g)}, which is not between 1 and p - 1", "It is no element of the group");
        }

        if (g.IsOne || g == _p - 1)
        {
            return Check.Failed(Name, g.IsOne ? "g is 1" : "g is p - 1, which has order 2", Guessable);
        }

        // A file that states no q makes no claim about g that could be refuted, unless p is safe.
        if (_q < 2 || (group.Q is null && !order.MayBePrime))
        {
            return Check.Skipped(Name, NeedsPrimeOrder);
        }

        BigInteger power = Big.ModPow(g, _q, _p);
        if (!power.IsOne && !(HasSafeShape && power == _p - 1))
        {
            string evidence = $"g^q mod p is {Wording.Number(power)}, not 1";
            return Check.Failed(Name, evidence, "Keys lie outside the subgroup, where small factors of g's order give away parts of them");
        }

        if (!order.MayBePrime)
        {
            return Check.Skipped(Name, NeedsPrimeOrder);
        }

        return power.IsOne
            ? Check.Passed(Name, "g has order q")
            : Check.Warning(Name, "g has order 2q", "A public key shows whether its private key is even");
    }

    /// <param name="isWholeGroup">g has order 2q = p − 1, so half of all honest keys have that order too.</param>
    private Check CheckPublicKey(BigInteger key, bool isWholeGroup)
    {
        const string Name = CheckNames.PublicKey;
        if (key.IsOne)
        {
            return Check.Failed(Name, "the public key is 1", Wording.NeutralPublicKey);
        }

        if (key < 1 || key >= _p)
        {
            return Check.Failed(Name, "the public key is not between 1 and p - 1", "It is no element of the group");
        }

        if (key == _p - 1)
        {
            return Check.Failed(Name, "the public key is p - 1, which has order 2", Wording.StrayPublicKey);
        }

        if (!order.MayBePrime)
        {
            return Check.Skipped(Name, NeedsPrimeOrder);
        }

        BigInteger power = Big.ModPow(key, isWholeGroup ? 2 * _q : _q, _p);
        return power.IsOne
            ? Check.Passed(Name, $"the public key lies in the {(isWholeGroup ? "group of order 2q" : "subgroup of order q")}, and is not 1")
            : Check.Failed(Name, $"the public key y is outside the subgroup: y^q mod p is {Wording.Number(power)}", Wording.StrayPublicKey);
    }
}
