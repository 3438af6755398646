using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Arithmetic.Powers;

/// <summary>
/// Gerbicz and Li's check of a stretch of a power, for the cost of one block. With blocks of L bits, the terms between them obey
/// u′ = u^(2^L)·a^w, where w is the block's part of the exponent. So the product of all terms but the first is that of all but the last
/// to the 2^L, times a^Σw. Modulo a prime, one wrong term breaks that.
/// </summary>
internal sealed class BlockCheck
{
    private readonly BigInteger _later;

    /// <param name="stretch">Its exponent is the stretch's own bits.</param>
    /// <param name="between">The product of the terms between the first and the last.</param>
    public BlockCheck(Power stretch, int blockBits, BigInteger first, BigInteger between, BigInteger last)
    {
        BigInteger modulus = stretch.Modulus, sum = SumOfBlocks(stretch.Exponent, blockBits);
        BigInteger earlier = Big.MulMod(between, first, modulus);

        // The few bits of the sum that stand above a block go into the start.
        Start = Big.MulMod(earlier, Big.ModPow(stretch.Base, sum >> blockBits, modulus), modulus);
        Block = LowBits(sum, blockBits);
        _later = Big.MulMod(between, last, modulus);
    }

    /// <summary>The term from which the checker climbs one more block.</summary>
    public BigInteger Start { get; }

    /// <summary>That block's part of the exponent.</summary>
    public BigInteger Block { get; }

    /// <summary>A product of zero would pass whatever came before it.</summary>
    public bool IsVoid => _later.IsZero;

    /// <param name="reached">The term at the end of the checker's block.</param>
    public bool Accepts(BigInteger reached) => !IsVoid && reached == _later;

    /// <summary>Folds the exponent in halves, so that a long one takes little more than linear time.</summary>
    private static BigInteger SumOfBlocks(BigInteger exponent, int blockBits)
    {
        int blocks = (int)((exponent.GetBitLength() + blockBits - 1) / blockBits), cut = blocks / 2 * blockBits;
        return blocks <= 1 ? exponent : SumOfBlocks(exponent >> cut, blockBits) + SumOfBlocks(LowBits(exponent, cut), blockBits);
    }

    private static BigInteger LowBits(BigInteger value, int count) => value & ((BigInteger.One << count) - 1);
}
