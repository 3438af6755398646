using Downrun.Client.Output;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Curves;
using Downrun.NumberTheory.Input;

namespace Downrun.Client.Explaining;

/// <summary>Watches a multiplication, and keeps its first and last steps.</summary>
internal sealed class MultiplicationSteps(CurveModel model, BigInteger scalar, WeierstrassPoint? point)
{
    private const int MostSteps = 40;
    private const int StepsAtEachEnd = 4;
    private const int MostShownBits = 64;

    private readonly List<Step> _steps = [];
    private long _skipped;
    private int _doublings;

    public void Observe(Addition addition, bool isDoubling)
    {
        _doublings += isDoubling ? 1 : 0;
        _steps.Add(new Step(addition, isDoubling, _doublings));
        while (_steps.Count > (_skipped == 0 ? MostSteps : 2 * StepsAtEachEnd))
        {
            _steps.RemoveAt(StepsAtEachEnd);
            _skipped++;
        }
    }

    public IEnumerable<string> Lines()
    {
        BigInteger size = BigInteger.Abs(scalar);
        string name = $"{Working.Show(size)}P";
        WeierstrassPoint? start = scalar.Sign < 0 ? model.Curve.Negate(point) : point;
        List<string> lines = [.. GroupLawWorking.Setting(model)];
        if (scalar.Sign < 0)
        {
            lines.Add($"A negative multiple of {AlgebraText.Brief.Of(point)} is a positive one of its mirror image.");
        }

        if (_steps.Count == 0)
        {
            return [.. lines, scalar.IsZero ? "0P is O, the point at infinity." : $"1P is P = {AlgebraText.Brief.Of(start)}."];
        }

        string bits = size.GetBitLength() <= MostShownBits
            ? $"is {string.Concat(BitReader.FromTop(size).Select(bit => bit ? '1' : '0'))} in binary"
            : $"has {size.GetBitLength()} binary digits";
        List<string> steps = _steps.ConvertAll(Describe);
        if (_skipped > 0)
        {
            steps.Insert(StepsAtEachEnd, $"... {Display.Count(_skipped, "more step")} ...");
        }

        return
        [
            .. lines,
            .. GroupLawWorking.Rule(model.Curve.IsShort),
            $"{Working.Show(size)} {bits}. Each digit after the first doubles, and a 1 then adds P = {AlgebraText.Brief.Of(start)}:",
            .. Working.Indent(steps),
            GroupLawWorking.Conclusion(_steps[^1].Addition, name),
        ];
    }

    private string Describe(Step step)
    {
        BigInteger size = BigInteger.Abs(scalar), leadingBits = size >> (int)(size.GetBitLength() - 1 - step.Doublings);
        BigInteger multiple = step.IsDoubling ? leadingBits & ~BigInteger.One : leadingBits;
        string result = step.Addition.Obstacle is null ? $"; {Working.Show(multiple)}P = {AlgebraText.Brief.Of(step.Addition.Sum)}" : "";
        return $"{(step.IsDoubling ? "double:" : "add P: ")} {GroupLawWorking.Line(step.Addition)}{result}";
    }

    private sealed record Step(Addition Addition, bool IsDoubling, int Doublings);
}
