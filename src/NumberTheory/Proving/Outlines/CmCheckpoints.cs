using System.Text.RegularExpressions;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;

namespace Downrun.NumberTheory.Proving.Outlines;

/// <summary>
/// The checkpoints of Enge's CM, with one integer in each line and a line of timings after each record. A record of NAME.cert1 is
/// N, D, the order and q. One of NAME.cert2 is the step's index, N, t, s, a, x and y. A last record without its timings was cut short.
/// </summary>
internal static partial class CmCheckpoints
{
    private const int OrderFields = 4, CurveFields = 7;

    /// <param name="head">The first record, or more.</param>
    public static bool Recognises(string head) => Beginning().IsMatch(head);

    /// <exception cref="FormatException">A line cannot be read, or the records do not fit together.</exception>
    public static Descent Read(TextReader text)
    {
        (BigInteger? number, BigInteger? next) = (null, null);
        List<OutlineStep> outline = [];
        List<ProofStep> steps = [];
        List<FieldLine> record = [];
        foreach (FieldLine line in FieldLine.ReadAll(text))
        {
            if (line.Fields.Length == 1 && record.Count <= CurveFields)
            {
                record.Add(line);
                continue;
            }

            BigInteger[] values = [.. record.Select(field => field.Integer(0))];
            switch (values)
            {
                case [var n, _, var order, var q] when steps.Count == 0:
                    outline.Add(
                        next is null || n == next ? StepOf(record, n, order, q) : throw record[0].Error("N is not the q before it"));
                    (number, next) = (number ?? n, q);
                    break;
                case [var index, var n, var t, var s, var a, var x, var y] when outline.Count == 0:
                    steps.Add(CurveOf(record[0], n, t, s, a, x, y));
                    number = index.IsZero ? n : number;
                    break;
                default:
                    throw line.Error(
                        $"a record of CM's has {OrderFields} or {CurveFields} integers before its timings, and all have the same");
            }

            record.Clear();
        }

        return outline.Count + steps.Count > 0
            ? new Descent(number, outline, steps)
            : throw new FormatException("it holds no whole record of CM's");
    }

    private static OutlineStep StepOf(List<FieldLine> record, BigInteger n, BigInteger order, BigInteger q) =>
        q.Sign > 0 && Big.DivRem(order, q) is { Remainder.IsZero: true, Quotient: var s } && s > 1
            ? OutlineStep.Of(record[1].Discriminant(), n, s, q) with { Line = record[0].Number }
            : throw record[3].Error("q is no proper divisor of the order");

    private static EllipticStep CurveOf(FieldLine first, BigInteger n, BigInteger t, BigInteger s, BigInteger a, BigInteger x, BigInteger y)
    {
        try
        {
            return PariReader.ToStep(new PariReader.CurveVector(n, t, s, a, x, y));
        }
        catch (InvalidStepException flaw)
        {
            throw first.Error(flaw.Message);
        }
    }

    [GeneratedRegex(@"\A\s*(\d{19,}\s*\n\s*-\d{1,13}\s*\n|\d{1,6}\s*\n\s*\d{19,}\s*\n\s*-?\d+\s*\n(\s*\d+\s*\n){4}\s*[\d.]+ )")]
    private static partial Regex Beginning();
}
