using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Searching.Forms;

namespace Downrun.NumberTheory.Tests.Searching;

public class SieveTests
{
    [Theory]
    [InlineData(0, 600_000)]
    [InlineData(2, 3)]
    [InlineData(24, 28)]
    [InlineData((1L << 44) - 3_000, 1L << 44)]
    public void Blocks_hold_exactly_the_primes_of_their_range(long above, long bound) => Assert.Equal(
        Enumerable.Range(1, (int)(bound - above)).Select(i => above + i).Where(n => Words.IsPrime((ulong)n)),
        PrimeBlocks.Between(above, bound).SelectMany(block => block.ToArray()));

    [Theory]
    [InlineData("0")]
    [InlineData("-7")]
    [InlineData("2^64")]
    [InlineData("3^323")]
    [InlineData("-(10^1999+7)")]
    [InlineData("1234567*6^40000")]
    public void Residues_agree_with_plain_division(string text)
    {
        BigInteger value = NumberExpression.ParseSigned(text);
        long[] starts = [0, 1L << 32, (1L << 44) - 900];
        long[] primes = [.. starts.SelectMany(start => PrimeBlocks.Between(start, start + 900).SelectMany(block => block.ToArray()))];
        long[] residues = new long[primes.Length];
        new WordResidues(value).Compute(primes, residues);
        Assert.Equal(primes.Select(prime => (long)Big.Mod(value, prime)), residues);
    }

    [Theory]
    [InlineData("10^40+k", 0)]
    [InlineData("30*k+35", 0)]
    [InlineData("k*97#-1", 0)]
    [InlineData("10^30-7*k", 0)]
    [InlineData("3*2^k-1", 0)]
    [InlineData("7*6^k+21", 0)]
    [InlineData("5*10^(2*k+1)", 0)]
    [InlineData("(10^k-1)/9", 3)]
    [InlineData("2^k+2^(k+3)-M(k)", 0)]
    public void A_sieve_strikes_exactly_what_its_primes_divide(string text, int primeOfDenominator)
    {
        CandidateForm form = SearchTests.Plan(text, "k=0..400").Forms[0].Candidates;
        Assert.IsType<AffineForm>(form);
        foreach (Window window in (Window[])[new(0, 150), new(137, 1), new(200, 201)])
        {
            List<Strike> strikes = form.Sieve(new SievePiece(window, 0, 2000), TestContext.Current.CancellationToken);
            long[] indices = [.. Enumerable.Range((int)window.Start, window.Length)];
            BigInteger[] values = Array.ConvertAll(indices, form.ValueAt);
            Assert.All(strikes, strike => Assert.True(form.Confirms(strike)));
            Assert.Equal(
                from prime in SmallPrimes.Between(2, 2000)
                from index in indices
                where prime != primeOfDenominator && (values[index - window.Start] % prime).IsZero
                select ((long)prime, index),
                from strike in strikes
                from index in indices
                where index == strike.First || (strike.Step > 0 && index > strike.First && (index - strike.First) % strike.Step == 0)
                select (strike.Prime, index));
        }
    }

    [Theory]
    [InlineData("10^40+k", 7, 3, 7, true)]
    [InlineData("10^40+k", 7, 4, 7, false)]
    [InlineData("10^40+k", 7, 3, 6, false)]
    [InlineData("(10^k-1)/9", 3, 1, 1, false)]
    [InlineData("k^2+1", 5, 3, 0, true)]
    [InlineData("k^2+1", 5, 2, 0, false)]
    [InlineData("k^2+1", 5, 3, 4, false)]
    public void Only_a_true_claim_is_confirmed(string text, long prime, long first, long step, bool isTrue) =>
        Assert.Equal(isTrue, SearchTests.Plan(text, "k=0..99").Forms[0].Candidates.Confirms(new Strike(prime, first, step)));
}
