using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching.Forms;

/// <summary>A run of a search's candidates. Indices count from the start of its range.</summary>
internal readonly record struct Window(long Start, int Length)
{
    public long End => Start + Length;

    public static Window Read(WireReader reader) => new(reader.ReadLong(), reader.ReadInt());

    public void Write(WireWriter writer) => Array.ForEach([Start, Length], writer.WriteLong);

    /// <summary>What lies from an index on, in pieces of a length.</summary>
    public IEnumerable<Window> Cut(long from, int length)
    {
        for (long start = from; start < End; start += length)
        {
            yield return new Window(start, (int)Math.Min(length, End - start));
        }
    }
}

/// <summary>The part of a sieve that takes the primes p with Above &lt; p ≤ Bound to a window.</summary>
internal readonly record struct SievePiece(Window Window, long Above, long Bound)
{
    /// <summary>For a form that divides each candidate, the only indices that it needs to try.</summary>
    public long[] Survivors { get; init; } = [];
}

/// <summary>What a deeper sieve could save: a test of the first form for each survivor.</summary>
/// <param name="Forms">How many forms are sieved together.</param>
internal readonly record struct SieveProspect(int Survivors, double TestSeconds, int Forms);

/// <summary>A form's value, which is only about right where a division has left a remainder.</summary>
internal readonly record struct FormValue(BigInteger Rounded, bool IsExact);

/// <summary>The claim that a prime divides the candidate at First, and every Step-th after it unless the step is 0.</summary>
internal readonly record struct Strike(long Prime, long First, long Step);

/// <summary>The candidates of a search, and the way to sieve them.</summary>
internal abstract class CandidateForm
{
    /// <summary>What a piece of a sieve should take.</summary>
    protected const double PieceSeconds = 0.1;

    /// <summary>Even where it would not pay, since small primes remove most.</summary>
    protected const long LeastDepth = 1 << 8;

    /// <summary>A base to which not all composites of this form are pseudoprimes: 2 or 3.</summary>
    public virtual int FermatBase => 3;

    /// <summary>False if every division is known to be exact.</summary>
    public abstract bool MayBeInexact { get; }

    public static CandidateForm Read(WireReader reader) =>
        reader.ReadBool() ? AffineForm.ReadFields(reader) : GeneralForm.ReadFields(reader);

    public void Write(WireWriter writer)
    {
        writer.WriteBool(this is AffineForm);
        WriteFields(writer);
    }

    public abstract FormValue Evaluate(long index);

    public virtual bool IsExactAt(long index) => Evaluate(index).IsExact;

    /// <summary>0, which is no prime, where a division is inexact.</summary>
    public BigInteger ValueAt(long index) => Evaluate(index) is { IsExact: true } value ? value.Rounded : 0;

    /// <summary>How deep to sieve next. It is the same depth when going on does not pay.</summary>
    public abstract long NextDepth(Window window, long depth, SieveProspect prospect, CostProfile costs);

    /// <summary>The pieces of a sieve, in order. Whenever one reaches the window's end, the window is sieved to its bound.</summary>
    public abstract IEnumerable<SievePiece> Cut(SievePiece whole, IEnumerable<long> survivors, CostProfile costs);

    public abstract List<Strike> Sieve(SievePiece piece, CancellationToken cancellation);

    /// <summary>Checks a claim by plain division, sharing no code with <see cref="Sieve"/>.</summary>
    public abstract bool Confirms(Strike strike);

    /// <summary>The candidates that a true strike may hit although they are primes, being no larger than the depth.</summary>
    public abstract Window SmallValues(Window window, long depth);

    protected abstract void WriteFields(WireWriter writer);
}
