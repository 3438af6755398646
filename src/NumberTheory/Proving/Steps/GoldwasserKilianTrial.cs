using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.Polynomials;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Proving;

/// <summary>Draws one curve modulo the probable prime n, counts it, and returns a step if the order is of use.</summary>
[WorkKind("gk-trial")]
internal sealed class GoldwasserKilianTrial(BigInteger n, CofactorRule rule, CountMethod method, ulong seed) : FanOutItem<EllipticStep?>
{
    private const int MostPoints = 32;

    public GoldwasserKilianTrial(WireReader reader)
        : this(reader.ReadBig(), (CofactorRule)reader.ReadInt(), (CountMethod)reader.ReadInt(), (ulong)reader.ReadLong())
    {
    }

    public (BigInteger N, CofactorRule Rule, CountMethod Method, ulong Seed) Arguments => (n, rule, method, seed);

    public override WorkRole Role => WorkRole.CurveSearch;

    public override async Task<EllipticStep?> ExecuteAsync(IWorkRunner runner, CancellationToken cancellation)
    {
        var random = new SeededRandom(seed);
        Curve curve = DrawCurve(random);
        var equation = new CurveEquation(n, curve.A.ToInteger(), curve.B.ToInteger());
        var count = new TraceCount(equation, method, new JobContext(runner, new MemoryJournal())) { RulesOut = RulesOut };
        if (await count.RunAsync(cancellation).ConfigureAwait(false) is not BigInteger trace)
        {
            return null;
        }

        // The twist's order is a second chance at no cost; the published algorithm does not take it.
        int[] sides = rule == CofactorRule.Two ? [1] : [1, -1];
        return sides.Select(side => TryStep(curve, side, n + 1 - (side * trace), random, cancellation)).MinBy(step => step?.Q ?? n);
    }

    public override void Write(WireWriter writer)
    {
        writer.WriteBig(n);
        writer.WriteInt((int)rule);
        writer.WriteInt((int)method);
        writer.WriteLong((long)seed);
    }

    public override void WriteResult(WireWriter writer, EllipticStep? result)
    {
        writer.WriteBool(result is not null);
        if (result is not null)
        {
            StepWire.Write(writer, result);
        }
    }

    public override EllipticStep? ReadResult(WireReader reader) => reader.ReadBool() ? StepWire.Read(reader) as EllipticStep : null;

    // Twice an odd number of points needs a cubic with exactly one root, and so a discriminant that is no square.
    private Curve DrawCurve(SeededRandom random)
    {
        var field = new Field(n);
        while (true)
        {
            var curve = new Curve(field.Random(random), field.Random(random));
            int character = curve.Discriminant.QuadraticCharacter();
            if (character == -1 || (character == 1 && rule == CofactorRule.Smooth))
            {
                return curve;
            }
        }
    }

    // An odd l is far below q, so it must not divide an order 2q. A smooth cofactor can use any residue.
    private bool RulesOut(TraceResidue residue) =>
        rule == CofactorRule.Two && residue.IsExact && ((n + 1 - residue.Candidates[0]) % residue.Prime).IsZero == (residue.Prime != 2);

    private EllipticStep? TryStep(Curve curve, int side, BigInteger order, SeededRandom random, CancellationToken cancellation)
    {
        BigInteger s = rule == CofactorRule.Two ? 2 : SmoothParts.Compute([order], SmoothBound(), cancellation: cancellation)[0];
        BigInteger q = order / s;
        if (s < 2 || s * q != order || q < BigInteger.Pow(Big.Root(n, 4) + 2, 2) || Screening.Run(q, cancellation) is not null)
        {
            return null;
        }

        for (int tried = 0; tried < MostPoints; tried++)
        {
            (Curve model, AffinePoint point) = curve.RandomPoint(side, random);
            if (model.Multiply(point, s) is AffinePoint multiple)
            {
                // Goldwasser and Kilian's own verifier takes the point of order q, and knows no cofactor.
                point = rule == CofactorRule.Two ? multiple : point;
                return new EllipticStep(n, s, q, model.A.ToInteger(), model.B.ToInteger(), point.X.ToInteger(), point.Y.ToInteger());
            }
        }

        return null;
    }

    // A count costs far more than trial division. The bound stays below √n, so that it leaves q alone.
    private int SmoothBound()
    {
        long bits = n.GetBitLength();
        return 1 << (int)Math.Min((bits - 1) / 2, bits < 128 ? 16 : 22);
    }
}
