namespace Downrun.NumberTheory.Searching;

/// <summary>How the finds of a search are written. No form is computed here.</summary>
internal sealed class FindText(SearchRequest request)
{
    private readonly FormText[] _forms = [.. request.Forms.Select(form => new FormText(form, request.Variable))];

    /// <summary>The variable's value.</summary>
    public BigInteger VariableOf(Find find) => request.ValueAt(find.Place / _forms.Length);

    /// <summary>The find's form, with that value written in.</summary>
    public string ExpressionOf(Find find) => _forms[find.Place % _forms.Length].At(VariableOf(find));
}
