using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Input.Files;
using Downrun.NumberTheory.Primality.Methods;
using Downrun.NumberTheory.Proving.Testing;

namespace Downrun.NumberTheory.Jobs;

/// <summary>A method that is to run on a number, or the reason why a table skips it.</summary>
internal sealed record PlannedMethod(TestMethod Method, string? Refusal = null);

/// <summary>What is to be done with one number. If it has an error, none of its methods runs.</summary>
internal sealed record PlannedNumber(InputNumber Number, PlannedMethod[] Methods, string? Error = null)
{
    public bool IsTable => Methods.Length > 1;
}

/// <summary>Decides which methods run on a number, and words the refusal of the others.</summary>
internal sealed class TestPlanner
{
    private const int AllMethods = -1;

    /// <summary>A table of all methods should not wait long for the two that factor.</summary>
    private const double TableFactoringSeconds = 1;

    /// <summary>A table leaves out a method that takes longer than this, unless Baillie–PSW is nearly as slow.</summary>
    private const double TableSeconds = 30;
    private const double TableMultipleOfDefault = 10;

    private readonly TestMethod? _method;
    private readonly TestOptions _options;
    private readonly int _threads;

    /// <param name="choice">One of <see cref="Choices"/>; null for the default.</param>
    /// <exception cref="InputException">An option does not fit the method.</exception>
    public TestPlanner(int? choice, TestOptions options, int threads)
    {
        _method = MethodOf(choice);
        _options = _method is null ? options with { FactoringSeconds = TableFactoringSeconds } : options;
        _threads = threads;
        Require("--bases", options.Bases.Count > 0, method => method.TakesBases);
        Require("--rounds", options.Rounds is not null, method => method is BaseMethod);
        Require("--factors", options.KnownFactors.Count > 0, method => method is NeighbourMethod);
        if (options.Bases.Any(given => given < 2))
        {
            throw new InputException($"--bases takes numbers from 2 up, not '{options.Bases.Min()}'");
        }
    }

    /// <summary>Each method, and "all" for a table.</summary>
    public static (string Name, int Value)[] Choices { get; } =
        [.. TestCatalog.Methods.Select((method, index) => (method.Name, index)), ("all", AllMethods)];

    public bool MakesTables => _method is null;

    /// <summary>A rough time for a number that has one method, and else 0.</summary>
    public double SecondsOf(PlannedNumber planned) =>
        planned is { Methods: [var only], Number.Value: var n } && n > 1 ? SecondsOf(only.Method, n) : 0;

    /// <summary>Null for a table of all.</summary>
    public static TestMethod? MethodOf(int? choice) =>
        choice is not int index ? TestCatalog.Default : index == AllMethods ? null : TestCatalog.Methods[index];

    public TestRequest RequestFor(IReadOnlyList<PlannedNumber> numbers)
    {
        IEnumerable<TestCase> cases =
            from planned in numbers
            from row in planned.Methods
            where row.Refusal is null
            select TestCase.Of(planned.Number, row.Method);
        return new TestRequest([.. cases], _options) { IsTable = numbers.Any(planned => planned.IsTable) };
    }

    public PlannedNumber Plan(InputNumber number)
    {
        TestMethod? method = _method;
        BigInteger n = number.Value;
        if (number.Error is not null)
        {
            return new PlannedNumber(number, [], number.Error);
        }

        if (method is not null || n < 2)
        {
            method ??= TestCatalog.Default;
            return Refusal(method, n, TestCatalog.SecondsPerDay) is string refusal
                ? new PlannedNumber(number, [], $"{method.Name} {refusal}; {Suggestion(n)}")
                : new PlannedNumber(number, [new PlannedMethod(method)]);
        }

        double limit = Math.Clamp(TableMultipleOfDefault * SecondsOf(TestCatalog.Default, n), TableSeconds, TestCatalog.SecondsPerDay);
        PlannedMethod[] rows = [.. TestCatalog.Methods.Select(each => new PlannedMethod(each, Refusal(each, n, limit)))];
        bool anyRuns = Array.Exists(rows, row => row.Refusal is null);
        return new PlannedNumber(number, rows, anyRuns ? null : $"every method was skipped; {Suggestion(n)}");
    }

    private void Require(string option, bool isGiven, Func<TestMethod, bool> takes)
    {
        if (isGiven && _method is not null && !takes(_method))
        {
            string takers = string.Join(", ", TestCatalog.Methods.Where(takes).Select(taker => taker.Name));
            throw new InputException($"{_method.Name} takes no {option}; these methods do: {takers}");
        }
    }

    private static string Roughly(double seconds)
    {
        const double DaysPerYear = 365;
        double days = seconds / TestCatalog.SecondsPerDay;
        return days < 2 ? $"about {Display.Duration(TimeSpan.FromSeconds(seconds))}"
            : days < 2 * DaysPerYear ? $"about {Display.Count((long)days, "day")}"
            : days < 1e6 * DaysPerYear ? $"about {Display.Count((long)(days / DaysPerYear), "year")}"
            : "more than a million years";
    }

    private string? Refusal(TestMethod method, BigInteger n, double limit) =>
        n < 2 || TestListRun.IsShort(method, n) ? null
        : method.Misfit(n) is string form ? $"is only for {form}"
        : SecondsOf(method, n) is var seconds && seconds > limit ? $"would take {Roughly(seconds)} at this size"
        : null;

    private string Suggestion(BigInteger n)
    {
        TestMethod fitting = SpecialFormMethod.For(n) ?? TestCatalog.Default;
        return SecondsOf(fitting, n) > TestCatalog.SecondsPerDay ? "the quickest test of this number is --method fermat --bases 3"
            : fitting == TestCatalog.Default ? "use --method bpsw, or `downrun prove` for a proof"
            : $"use --method {fitting.Name}";
    }

    private double SecondsOf(TestMethod method, BigInteger n) => TestCatalog.ExpectedSeconds(method, n, _options, _threads);
}
