using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching.Forms;

/// <summary>Any expression in one variable. Each candidate is computed, and divided by one prime after another.</summary>
/// <param name="from">The variable's value at the index 0.</param>
/// <param name="step">What each index adds to it.</param>
internal sealed class GeneralForm(string text, string variable, BigInteger from, BigInteger step) : CandidateForm
{
    private const long MostDepth = 1 << 24;

    /// <summary>Most values fall to the first few primes, so batches start short and double.</summary>
    private const int FirstBatch = 8;
    private const int LongestBatch = 1024;

    /// <summary>A rough time for computing a value, beside that of a few products of its size.</summary>
    private const double EvaluationSeconds = 2e-6;

    private readonly Lazy<Expression> _expression = new(() =>
    {
        Expression parsed = ExpressionParser.Parse(text, new Dialect { Variables = [variable] });
        return parsed with { Root = FoldConstants(parsed.Root, new IntegerEvaluator(parsed)) };
    });

    /// <summary>Each part of it is a literal or holds the variable.</summary>
    /// <exception cref="InputException">The text is no expression, or a constant in it cannot be computed.</exception>
    public Expression Expression => _expression.Value;

    public override bool MayBeInexact =>
        Expression.Root.Contains(node => node is Chain chain && chain.Links.Any(link => link.Operator == Operator.Divide));

    public static CandidateForm ReadFields(WireReader reader)
    {
        try
        {
            return new GeneralForm(reader.ReadString(), reader.ReadString(), reader.ReadBig(), reader.ReadBig());
        }
        catch (InputException damage)
        {
            throw new InvalidDataException("A received form is damaged.", damage);
        }
    }

    /// <exception cref="InputException">The expression has no value there. The message names the variable's value.</exception>
    public override FormValue Evaluate(long index)
    {
        BigInteger value = from + (index * step);
        var evaluator = new IntegerEvaluator(Expression, value) { Rounds = true };
        try
        {
            return new FormValue(evaluator.Evaluate(Expression.Root), !evaluator.HasRounded);
        }
        catch (InputException failure)
        {
            // What goes wrong after a rounding says nothing about the form.
            return evaluator.HasRounded
                ? new FormValue(0, false)
                : throw new InputException($"for {variable}={Big.ToDecimal(value)}, {failure.Message}");
        }
    }

    /// <summary>The prime p spares a test once in p times, so it pays up to a test's time over a division's.</summary>
    public override long NextDepth(Window window, long depth, SieveProspect prospect, CostProfile costs) =>
        (long)Math.Clamp(prospect.TestSeconds / WordResidues.SecondsFor(costs.MostBits(window)), LeastDepth, MostDepth);

    public override IEnumerable<SievePiece> Cut(SievePiece whole, IEnumerable<long> survivors, CostProfile costs)
    {
        // About one value in log(depth) is divided by all the primes, of which there are depth/log(depth).
        double divisions = whole.Bound / Math.Pow(Math.Log(whole.Bound), 2);
        double seconds = EvaluationSeconds + (divisions * WordResidues.SecondsFor(costs.MostBits(whole.Window)));
        return survivors.Chunk((int)Math.Max(PieceSeconds / seconds, 1))
            .Select(indices => whole with { Window = new Window(indices[0], (int)(indices[^1] - indices[0] + 1)), Survivors = indices });
    }

    public override List<Strike> Sieve(SievePiece piece, CancellationToken cancellation)
    {
        long[] primes = [.. PrimeBlocks.Between(piece.Above, piece.Bound).SelectMany(block => block.ToArray())];
        long[] residues = new long[LongestBatch];
        List<Strike> strikes = [];
        foreach (long index in piece.Survivors)
        {
            BigInteger value = ValueAt(index);
            var divider = new WordResidues(value);
            for (int start = 0, batch = FirstBatch; start < primes.Length; start += batch, batch = Math.Min(2 * batch, LongestBatch))
            {
                SafePoint.Reach(cancellation);
                int count = Math.Min(batch, primes.Length - start);
                divider.Compute(primes.AsSpan(start, count), residues);
                if (residues.AsSpan(0, count).IndexOf(0) is >= 0 and int place && value != primes[start + place])
                {
                    strikes.Add(new Strike(primes[start + place], index, 0));
                    break;
                }
            }
        }

        return strikes;
    }

    public override bool Confirms(Strike strike) =>
        strike.Step == 0 && ValueAt(strike.First) is var value && value != strike.Prime && Big.Mod(value, strike.Prime).IsZero;

    public override Window SmallValues(Window window, long depth) => window with { Length = 0 };

    protected override void WriteFields(WireWriter writer)
    {
        writer.WriteString(text);
        writer.WriteString(variable);
        writer.WriteBig(from);
        writer.WriteBig(step);
    }

    private static Node FoldConstants(Node node, IntegerEvaluator constants)
    {
        return node switch
        {
            _ when !node.Contains(part => part is Variable) => new Literal(node.Index, constants.Evaluate(node)),
            Negation negation => negation with { Operand = Fold(negation.Operand) },
            Chain chain => new Chain(Fold(chain.First), [.. chain.Links.Select(link => link with { Operand = Fold(link.Operand) })]),
            Exponentiation power => power with { Base = Fold(power.Base), Exponent = Fold(power.Exponent) },
            FunctionCall call => call with { Arguments = [.. call.Arguments.Select(Fold)] },
            _ => node,
        };

        Node Fold(Node part) => FoldConstants(part, constants);
    }
}
