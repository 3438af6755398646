using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving.Testing;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Jobs;

/// <summary>One test of one number.</summary>
/// <param name="Line">Where the number stood in its file.</param>
internal sealed record TestCase(BigInteger Number, TestMethod Method, int? Line = null)
{
    /// <summary>Empty where the digits say as much.</summary>
    public string Expression { get; init; } = "";

    public string Name { get; init; } = "";

    public InputNumber Input => new(Line, Number) { Expression = NullIfEmpty(Expression), Name = NullIfEmpty(Name) };

    public static TestCase Of(InputNumber number, TestMethod method) => new(number.Value, method, number.Line)
    {
        Expression = number.Expression is string text && !NumberText.IsDigits(text) ? text : "",
        Name = number.Name ?? "",
    };

    private static string? NullIfEmpty(string text) => text.Length > 0 ? text : null;
}

/// <summary>
/// Classical tests, as a job. Their outcomes stand in order in its <see cref="ResultLog"/>, and the result is their number.
/// </summary>
internal sealed record TestRequest(IReadOnlyList<TestCase> Cases, TestOptions Options)
{
    public const int MostRounds = 1_000_000;

    /// <summary>The cases compare methods, so each has the workers to itself.</summary>
    public bool IsTable { get; init; }

    /// <summary>
    /// Where and how the numbers were written is no part of it, so a comment that is added to a list loses no checkpoint.
    /// </summary>
    public string Id => JobId.Of("test", writer => WriteSubject(writer, _ => 0));

    public int Digits => Big.CountDigits(Cases.Max(test => test.Number));

    /// <exception cref="InvalidDataException">The request is damaged or past a limit.</exception>
    public static TestRequest Read(WireReader reader)
    {
        TestCase ReadCase() => new(reader.ReadBig(), MethodNamed(reader.ReadString()), Positive(reader.ReadInt()));
        TestCase[] cases = reader.ReadList(ReadCase);
        var options = new TestOptions
        {
            Bases = reader.ReadList(reader.ReadBig),
            Rounds = Positive(reader.ReadInt()),
            KnownFactors = reader.ReadList(reader.ReadBig),
            FactoringSeconds = TimeSpan.FromMilliseconds(Math.Max(reader.ReadInt(), 0)).TotalSeconds,
        };
        bool isTable = reader.ReadBool();
        cases = Array.ConvertAll(cases, test => test with { Expression = reader.ReadString(), Name = reader.ReadString() });
        bool areOptionsValid = options.Bases.All(a => a >= 2)
            && options.KnownFactors.All(factor => factor.Sign > 0)
            && !(options.Rounds > MostRounds);
        return areOptionsValid && cases.Length > 0 && Array.TrueForAll(cases, IsValid)
            ? new TestRequest(cases, options) { IsTable = isTable }
            : throw new InvalidDataException("A number or an option is out of range, or a method does not fit its number.");
    }

    public void Write(WireWriter writer)
    {
        WriteSubject(writer, test => test.Line ?? 0);
        foreach (TestCase test in Cases)
        {
            writer.WriteString(test.Expression);
            writer.WriteString(test.Name);
        }
    }

    private void WriteSubject(WireWriter writer, Func<TestCase, int> lineOf)
    {
        writer.WriteList(Cases, test =>
        {
            writer.WriteBig(test.Number);
            writer.WriteString(test.Method.Name);
            writer.WriteInt(lineOf(test));
        });
        writer.WriteList(Options.Bases, writer.WriteBig);
        writer.WriteInt(Options.Rounds ?? 0);
        writer.WriteList(Options.KnownFactors, writer.WriteBig);
        writer.WriteInt((int)TimeSpan.FromSeconds(Options.FactoringSeconds).TotalMilliseconds);
        writer.WriteBool(IsTable);
    }

    private static int? Positive(int value) => value > 0 ? value : null;

    private static bool IsValid(TestCase test) =>
        test.Number.Sign >= 0
        && NumberExpression.IsWithinLimit(test.Number)
        && (test.Number < 2 || test.Method.Misfit(test.Number) is null);

    private static TestMethod MethodNamed(string name) =>
        TestCatalog.Methods.FirstOrDefault(method => method.Name == name)
        ?? throw new InvalidDataException("This version knows no such test.");
}
