using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.PointCounting.Seeking;

/// <summary>A few elliptic curves over one prime field, of which the first with a wanted order is sought.</summary>
/// <param name="Window">How many residues of a curve are computed at once.</param>
internal sealed record CurveBatch(CurveEquation[] Curves, WantedOrder Wanted, CountMethod Method, int Window)
{
    public BigInteger P => Curves[0].P;

    public static CurveBatch Read(WireReader reader) => new(
        reader.ReadList(() => CurveEquation.Read(reader)), (WantedOrder)reader.ReadInt(), (CountMethod)reader.ReadInt(), reader.ReadInt());

    public void Write(WireWriter writer)
    {
        writer.WriteList(Curves, curve => curve.Write(writer));
        writer.WriteInt((int)Wanted);
        writer.WriteInt((int)Method);
        writer.WriteInt(Window);
    }
}

/// <summary>A curve over F_p with p + 1 − Trace points.</summary>
internal sealed record CountedCurve(CurveEquation Curve, BigInteger Trace)
{
    public static CountedCurve Read(WireReader reader) => new(CurveEquation.Read(reader), reader.ReadBig());

    public void Write(WireWriter writer)
    {
        Curve.Write(writer);
        writer.WriteBig(Trace);
    }
}
