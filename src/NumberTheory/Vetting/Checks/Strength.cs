namespace Downrun.NumberTheory.Vetting;

/// <summary>The checks that ask more than sound mathematics: that a set is large enough, and not a standard one in disguise.</summary>
/// <param name="bits">The security that is asked for; 0 waives both checks.</param>
internal sealed class Strength(int bits)
{
    public const int DefaultBits = 112;
    public const int MostBits = 256;

    /// <summary>Table 2 of NIST SP 800-57, part 1. A group's order needs twice the bits of security.</summary>
    private static readonly (int Bits, int ModulusBits)[] Levels = [(80, 1024), (112, 2048), (128, 3072), (192, 7680), (256, 15360)];

    public static int DefaultModulusBits => new Strength(DefaultBits).ModulusBits;

    /// <summary>A small embedding degree is then meant, and the size of its field is judged.</summary>
    public bool IsForPairing { get; init; }

    private int OrderBits => 2 * bits;

    private int ModulusBits => Array.Find(Levels, level => level.Bits >= bits).ModulusBits;

    public Check SizeOf(GroupParameters group, BigInteger q)
    {
        string sizes = $"p has {Wording.Bits(group.P)} and q has {Wording.Bits(q)}";
        if (group.P.GetBitLength() < ModulusBits || q.GetBitLength() < OrderBits)
        {
            return UnlessWaived(Check.Failed(CheckNames.Size, sizes, $"{bits} bits of security need {ModulusBits} and {OrderBits}"));
        }

        // OpenSSL takes a length of 0 for none.
        if (group.PrivateKeyBits is { IsZero: false } length && length < OrderBits)
        {
            string evidence = $"the file asks for private keys of {Wording.Number(length)} bits";
            return UnlessWaived(Check.Failed(CheckNames.Size, evidence, $"{bits} bits of security need {OrderBits}"));
        }

        return UnlessWaived(Check.Passed(CheckNames.Size, sizes));
    }

    public Check SizeOf(CurveParameters curve)
    {
        // NIST SP 800-186 rates Curve25519 at 128 bits, though its cofactor leaves a q of 253.
        BigInteger rated = NamedCurves.NameOf(curve) is null ? curve.Q : curve.Q * (curve.Cofactor ?? 1);
        string sizes = $"the field has {Wording.Bits(curve.FieldSize - 1)} and q has {Wording.Bits(curve.Q)}";
        return UnlessWaived(rated.GetBitLength() < OrderBits
            ? Check.Failed(CheckNames.Size, sizes, $"{bits} bits of security need a q of {OrderBits}")
            : Check.Passed(CheckNames.Size, sizes));
    }

    /// <summary>The field into which a pairing moves discrete logarithms is held to the size of a group's modulus.</summary>
    public Check PairingFieldOf(CurveParameters curve, int degree)
    {
        const string Name = CheckNames.EmbeddingDegree;
        const string Caveat = "for its size, such a field may be weaker than a prime one (Kim and Barbulescu 2016)";
        long fieldBits = BigInteger.Pow(curve.FieldSize, degree).GetBitLength();
        string evidence = $"the embedding degree is {degree}, so the pairing's field has {fieldBits} bits";
        return bits == 0 ? Check.Passed(Name, evidence)
            : curve.IsBinary ? Check.Failed(Name, evidence, "Discrete logarithms in binary fields take quasi-polynomial time")
            : fieldBits < ModulusBits ? Check.Failed(Name, evidence, $"{bits} bits of security need {ModulusBits}")
            : Check.Passed(Name, $"{evidence}; {Caveat}");
    }

    public Check LookalikeOf(CurveParameters curve) => UnlessWaived(NamedCurves.LookalikeOf(curve) is string name
        ? Check.Failed(
            CheckNames.Lookalike,
            $"this is the equation of {name}, with another base point or order",
            "Whoever chose the base point may hold a private key that fits someone else's public key")
        : Check.Passed(CheckNames.Lookalike, "it is not a standard curve with another base point or order"));

    private Check UnlessWaived(Check check) =>
        bits > 0 ? check : Check.Skipped(check.Name, "only the mathematics was asked for") with { IsWaived = true };
}
