using System.Text;
using System.Text.RegularExpressions;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input;

namespace Downrun.NumberTheory.Searching;

/// <summary>A search's form as it was typed, and where its variable stands. Nothing is computed here.</summary>
internal sealed partial class FormText
{
    private readonly string _form;
    private readonly string _variable;
    private readonly int[] _places;

    /// <exception cref="InputException">The form is no expression in the range's variable, and in no other.</exception>
    public FormText(string form, string variable)
    {
        (_form, _variable) = (form, variable);
        _places = [.. VariablesIn(Parse(form, variable).Root).Select(node => node.Index).OrderDescending()];
        if (_places.Length == 0)
        {
            throw new InputException($"the form does not hold the variable {variable}");
        }
    }

    /// <summary>The form with the variable's value written in.</summary>
    public string At(BigInteger value)
    {
        string written = value.Sign < 0 ? $"({Big.ToDecimal(value)})" : Big.ToDecimal(value);
        var text = new StringBuilder(_form);
        foreach (int place in _places)
        {
            text.Remove(place, _variable.Length).Insert(place, written);
        }

        return text.ToString().Trim();
    }

    private static Expression Parse(string form, string variable)
    {
        try
        {
            return ExpressionParser.Parse(form, new Dialect { Variables = [variable] });
        }
        catch (InputException)
            when (BareNames(form) is var names && Array.Find(names, name => name != variable) is string other)
        {
            throw new InputException(names.Length > 1
                ? $"the form has more than one variable ({string.Join(", ", names)}), and a search takes one; write a number for {other}"
                : $"the form's variable is {other}, but the range is for {variable}");
        }
    }

    private static string[] BareNames(string form) => [.. BareName().Matches(form).Select(name => name.Value).Distinct()];

    private static IEnumerable<Variable> VariablesIn(Node node) =>
        node is Variable variable ? [variable] : node.Children.SelectMany(VariablesIn);

    // Letters that are neither part of a literal nor a function with its argument.
    [GeneratedRegex(@"(?<![A-Za-z0-9_])[A-Za-z]+(?![A-Za-z0-9_]|\s*\()")]
    private static partial Regex BareName();
}
