using Downrun.NumberTheory.Arithmetic.Powers;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Primality;

/// <summary>
/// Exposes the composites among many short numbers above 2, as Baillie–PSW would, but with their powers side by side.
/// Each gets its easy factor, <see cref="FailsBaseTwo"/>, or 0 if it needs a test of its own.
/// </summary>
[WorkKind("list-screen")]
internal sealed class ListScreenWork(BigInteger[] numbers) : ComputeItem<BigInteger[]>
{
    /// <summary>No proper factor has this value.</summary>
    public const int FailsBaseTwo = 1;

    public ListScreenWork(WireReader reader)
        : this(reader.ReadList(reader.ReadBig))
    {
    }

    /// <summary>Its witnesses are confirmed here, and not by another run.</summary>
    public override WorkRole Role => WorkRole.Check;

    public override BigInteger[] Execute(IBlobCache cache, CancellationToken cancellation)
    {
        BigInteger[] findings = Array.ConvertAll(numbers, n => Screening.FindEasyFactor(n, cancellation) ?? 0);

        // A number that fails Fermat's test fails the strong one too. As for any witness, an exact run must reach the same residue.
        int[] open = [.. Enumerable.Range(0, numbers.Length).Where(place => findings[place].IsZero).OrderBy(place => numbers[place])];
        (int Place, BigInteger Residue)[] failed = [.. open.Zip(Residues(open, exact: false)).Where(test => !test.Second.IsOne)];
        BigInteger[] repeated = Residues(Array.ConvertAll(failed, test => test.Place), exact: true);
        foreach ((int index, (int place, BigInteger residue)) in failed.Index())
        {
            findings[place] = repeated[index] == residue ? FailsBaseTwo : 0;
        }

        return findings;

        BigInteger[] Residues(int[] places, bool exact) =>
            LanePowers.Compute(Array.ConvertAll(places, place => new Power(2, numbers[place] - 1, numbers[place])), cancellation, exact);
    }

    public override void Write(WireWriter writer) => writer.WriteList(numbers, writer.WriteBig);

    public override void WriteResult(WireWriter writer, BigInteger[] result) => writer.WriteList(result, writer.WriteBig);

    public override BigInteger[] ReadResult(WireReader reader) => reader.ReadList(reader.ReadBig);
}
