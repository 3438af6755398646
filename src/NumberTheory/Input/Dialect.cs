namespace Downrun.NumberTheory.Input;

/// <summary>What differs between the places where expressions are read.</summary>
internal sealed record Dialect
{
    /// <summary>A number as a user types it.</summary>
    public static Dialect Plain { get; } = new() { RefusesPlusMinus = true };

    public static Dialect Primo { get; } = new() { BindsTowersLeft = "Primo" };

    /// <summary>After section C of <c>pfgwdoc.txt</c> in PFGW's distribution.</summary>
    public static Dialect Pfgw { get; } = new() { BindsTowersLeft = "PFGW", IsPfgw = true };

    /// <summary>
    /// The names, of letters alone, that may stand for a value. Case counts, and a variable hides a function of its name.
    /// </summary>
    public IReadOnlyList<string> Variables { get; init; } = [];

    /// <summary>The program that the text was written for, if that reads <c>a^b^c</c> as (a^b)^c. Such a tower is refused.</summary>
    public string? BindsTowersLeft { get; init; }

    /// <summary>People type <c>+-</c> for ±, which is two numbers.</summary>
    public bool RefusesPlusMinus { get; init; }

    /// <summary>A division rounds down, and <c>F</c>, <c>U</c> and <c>V</c> of one argument belong to Fibonacci's sequence.</summary>
    public bool IsPfgw { get; private init; }
}
