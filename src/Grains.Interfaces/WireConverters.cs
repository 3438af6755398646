using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.PointCounting;
using Downrun.NumberTheory.PointCounting.Seeking;
using Downrun.NumberTheory.Work;

namespace Downrun.Grains;

/// <summary>A value of the library, which knows nothing of Orleans, in the library's own encoding.</summary>
[GenerateSerializer, Immutable]
internal readonly record struct WireValue(byte[] Bytes)
{
    public WireReader Reader => new(Bytes);
}

[RegisterConverter]
internal sealed class CurveConverter : IConverter<CurveEquation, WireValue>
{
    public CurveEquation ConvertFromSurrogate(in WireValue surrogate) => CurveEquation.Read(surrogate.Reader);

    public WireValue ConvertToSurrogate(in CurveEquation value) => new(WireWriter.Encode(value.Write));
}

[RegisterConverter]
internal sealed class ResidueConverter : IConverter<TraceResidue, WireValue>
{
    public TraceResidue ConvertFromSurrogate(in WireValue surrogate) => TraceResidue.Read(surrogate.Reader);

    public WireValue ConvertToSurrogate(in TraceResidue value) => new(WireWriter.Encode(value.Write));
}

[RegisterConverter]
internal sealed class BatchConverter : IConverter<CurveBatch, WireValue>
{
    public CurveBatch ConvertFromSurrogate(in WireValue surrogate) => CurveBatch.Read(surrogate.Reader);

    public WireValue ConvertToSurrogate(in CurveBatch value) => new(WireWriter.Encode(value.Write));
}

[RegisterConverter]
internal sealed class CountedCurveConverter : IConverter<CountedCurve, WireValue>
{
    public CountedCurve ConvertFromSurrogate(in WireValue surrogate) => CountedCurve.Read(surrogate.Reader);

    public WireValue ConvertToSurrogate(in CountedCurve value) => new(WireWriter.Encode(value.Write));
}
