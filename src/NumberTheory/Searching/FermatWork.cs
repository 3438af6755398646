using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Rings;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Searching.Forms;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>Some candidates of a form, and the test that they get. Each worker computes the values for itself.</summary>
internal sealed record CandidateBatch(CandidateForm Form, long[] Indices, CheckedFermat Test)
{
    /// <summary>Its one number is tested in saved pieces, and not in a lane.</summary>
    public bool IsLong { get; init; }

    /// <summary>A rough time for a batch in lanes. It does not travel.</summary>
    public double Seconds { get; init; }

    public static CandidateBatch Read(WireReader reader) =>
        new(CandidateForm.Read(reader), reader.ReadList(reader.ReadLong), CheckedFermat.Read(reader)) { IsLong = reader.ReadBool() };

    /// <summary>The claim about a number that needs no Fermat test, being small or a multiple of 2 or 3; null for any other.</summary>
    public static FermatClaim? Decide(BigInteger n) =>
        n <= ulong.MaxValue || n.IsEven || (n % 3).IsZero ? new FermatClaim(SmallPrimes.IsSmallPrime(n) ? 1 : 0, 0) : null;

    public void Write(WireWriter writer)
    {
        Form.Write(writer);
        writer.WriteList(Indices, writer.WriteLong);
        Test.Write(writer);
        writer.WriteBool(IsLong);
    }

    /// <summary>
    /// Gives each candidate that needs no test to the one function, and the others to the other, a ring's worth at a time.
    /// </summary>
    public T[] Map<T>(Func<int, FermatClaim, T> decided, Func<int[], BigInteger[], T[]> tested, CancellationToken cancellation)
    {
        var results = new T[Indices.Length];
        foreach ((int Place, BigInteger Value)[] lanes in Undecided().Chunk(LaneRing.Width))
        {
            int[] places = Array.ConvertAll(lanes, lane => lane.Place);
            foreach ((int place, T result) in places.Zip(tested(places, Array.ConvertAll(lanes, lane => lane.Value))))
            {
                results[place] = result;
            }
        }

        return results;

        IEnumerable<(int Place, BigInteger Value)> Undecided()
        {
            for (int place = 0; place < Indices.Length; place++)
            {
                SafePoint.Reach(cancellation);
                BigInteger value = Form.ValueAt(Indices[place]);
                if (Decide(value) is FermatClaim claim)
                {
                    results[place] = decided(place, claim);
                }
                else
                {
                    yield return (place, value);
                }
            }
        }
    }
}

/// <summary>Tests a batch in lanes.</summary>
[WorkKind("fermat-lanes")]
internal sealed class FermatWork(CandidateBatch batch) : ComputeItem<FermatClaim[]>
{
    public FermatWork(WireReader reader)
        : this(CandidateBatch.Read(reader))
    {
    }

    public override WorkRole Role => WorkRole.Test;

    public override FermatClaim[] Execute(IBlobCache cache, CancellationToken cancellation) =>
        batch.Map((_, claim) => claim, (_, numbers) => batch.Test.RunInLanes(numbers, cancellation), cancellation);

    public override void Write(WireWriter writer) => batch.Write(writer);

    public override void WriteResult(WireWriter writer, FermatClaim[] result) => writer.WriteList(result, claim => claim.Write(writer));

    public override FermatClaim[] ReadResult(WireReader reader) => reader.ReadList(() => FermatClaim.Read(reader));
}

/// <summary>Some blocks of the test of one large number.</summary>
[WorkKind("fermat-blocks")]
internal sealed class FermatBlocksWork(BigInteger n, CheckedFermat test, (int BitsLeft, FermatClaim Claim) from, int blocks)
    : ComputeItem<(int BitsLeft, FermatClaim Claim)>
{
    public FermatBlocksWork(WireReader reader)
        : this(reader.ReadBig(), CheckedFermat.Read(reader), ReadState(reader), reader.ReadInt())
    {
    }

    public override WorkRole Role => WorkRole.Test;

    public static (int BitsLeft, FermatClaim Claim) ReadState(WireReader reader) => (reader.ReadInt(), FermatClaim.Read(reader));

    public override (int BitsLeft, FermatClaim Claim) Execute(IBlobCache cache, CancellationToken cancellation) =>
        test.RunBlocks(n, from.BitsLeft, from.Claim, blocks, cancellation);

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        test.Write(writer);
        WriteResult(writer, from);
        writer.WriteInt(blocks);
    }

    public override void WriteResult(WireWriter writer, (int BitsLeft, FermatClaim Claim) result)
    {
        writer.WriteInt(result.BitsLeft);
        result.Claim.Write(writer);
    }

    public override (int BitsLeft, FermatClaim Claim) ReadResult(WireReader reader) => ReadState(reader);
}
