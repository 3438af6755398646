using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>How much of N − 1 and of N + 1 is factored into probable primes, as fractions of N's length.</summary>
internal sealed record Coverage(double Minus, double Plus)
{
    /// <summary>What a step needs, to within a few bits.</summary>
    public const double Needed = 1.0 / 3;

    private const int StoredUnits = 1_000_000;

    public static double ShareOf(BigInteger n, Factorization found) =>
        Math.Floor(StoredUnits * Math.Min(found.Primes.Sum(power => power.Bits) / BigInteger.Log(n, 2), 1)) / StoredUnits;

    public static Coverage Read(WireReader reader) => new((double)reader.ReadInt() / StoredUnits, (double)reader.ReadInt() / StoredUnits);

    public void Write(WireWriter writer) => Array.ForEach([Minus, Plus], share => writer.WriteInt((int)Math.Round(share * StoredUnits)));

    /// <summary>Both shares in percent, and what each side lacks.</summary>
    public string Describe(BigInteger n)
    {
        int digits = Big.CountDigits(n);
        return $"the known primes make up {Side(Minus, "N-1")} and {Side(Plus, "N+1")}";

        string Side(double share, string neighbour)
        {
            string percent = FormattableString.Invariant($"{Math.Floor(1000 * share) / 10:0.0}% of {neighbour}");
            int missing = (int)Math.Ceiling((Needed - share) * digits);
            return missing <= 0
                ? percent
                : FormattableString.Invariant($"{percent} ({missing:N0} digit{(missing == 1 ? "" : "s")} short of a third)");
        }
    }
}
