using Downrun.NumberTheory.Arithmetic.Integers;

namespace Downrun.NumberTheory.Input;

/// <summary>
/// The one grammar of numbers, coefficients and polynomials. A whole text is parsed before anything is computed, so that a typo is
/// reported at once.
/// </summary>
internal sealed class ExpressionParser
{
    private const int MaxNesting = 100;

    // Keeps the tree of the longest line of a file to some tens of megabytes.
    private const int MaxOperands = 500_000;

    // Each remainder or rounded quotient makes the tree deeper, where a chain of other operators is flat.
    private const int MaxRoundings = 100;

    private readonly ExpressionScanner _scanner;
    private readonly Dialect _dialect;
    private int _nesting;
    private int _operands;
    private int _roundings;

    private ExpressionParser(string text, Dialect? dialect)
    {
        _scanner = new ExpressionScanner(text);
        _dialect = dialect ?? Dialect.Plain;
    }

    /// <exception cref="InputException">The text is no expression.</exception>
    public static Expression Parse(string text, Dialect? dialect = null)
    {
        // Most lines of a long list are bare digits, on which the grammar would spend twice the time of converting them.
        if (text.Length is > 0 and <= NumberExpression.MaxDigits && !text.AsSpan().ContainsAnyExceptInRange('0', '9'))
        {
            return new Expression(text, new Literal(0, Big.FromDecimal(text)));
        }

        var parser = new ExpressionParser(text, dialect);
        if (parser._dialect.RefusesPlusMinus)
        {
            RefusePlusMinus(text, "give each in turn");
        }

        Node root = parser.WithStatedLength(parser.Sum());
        parser.ExpectEnd();
        return new Expression(text, root);
    }

    /// <summary>Expressions with commas between them, such as a point's coordinates. No comma groups digits there.</summary>
    /// <exception cref="InputException">The text is no such list.</exception>
    public static List<Expression> ParseList(string text, Dialect? dialect = null)
    {
        var parser = new ExpressionParser(text, dialect);
        List<Node> roots = parser.CommaSeparated();
        parser.ExpectEnd();
        return roots.ConvertAll(root => new Expression(text, root));
    }

    /// <exception cref="InputException">The text has a sign that people type for ±.</exception>
    public static void RefusePlusMinus(string text, string remedy)
    {
        foreach (string signs in (ReadOnlySpan<string>)["+-", "-+", "+/-", "+\u2212", "+/\u2212"])
        {
            if (text.IndexOf(signs, StringComparison.Ordinal) is >= 0 and int index)
            {
                throw InputException.At(
                    text, index, $"{signs} may mean both signs, which is two numbers; {remedy}, or write +(-1) to add -1");
            }
        }
    }

    private List<Node> CommaSeparated()
    {
        bool wasInList = _scanner.IsInList;
        _scanner.IsInList = true;
        List<Node> items = [Sum()];
        while (_scanner.Take(","))
        {
            items.Add(Sum());
        }

        _scanner.IsInList = wasInList;
        return items;
    }

    /// <summary>factordb writes a number's length after it, as in <c>(10^71-1)/9&lt;71&gt;</c>.</summary>
    private Node WithStatedLength(Node number)
    {
        int index = _scanner.Position;
        if (_dialect.Variables.Count > 0 || !_scanner.Take("<"))
        {
            return number;
        }

        Literal length = _scanner.TakeAttachedDigits() ?? throw Unexpected("the number of digits");
        Expect(">");
        return new FunctionCall(index, IntegerFunction.OfLength, [number, length]);
    }

    private Node Sum()
    {
        Node first = Product();
        List<Link> links = [];
        while (true)
        {
            int index = _scanner.Position;
            bool adds = _scanner.Take("+");
            if (!adds && !_scanner.TakeAnyOf(ExpressionScanner.MinusSigns))
            {
                return ChainOf(first, links);
            }

            links.Add(new Link(index, adds ? Operator.Add : Operator.Subtract, Product()));
        }
    }

    private Node Product()
    {
        Node first = Signed();
        List<Link> links = [];
        while (true)
        {
            int index = _scanner.Position;
            if (TakeRounding() is IntegerFunction rounding)
            {
                first = new FunctionCall(index, rounding, [ChainOf(first, links), Signed()]);
                links = [];
                continue;
            }

            bool divides = _scanner.Take("/");
            if (!divides && !_scanner.TakeAnyOf(ExpressionScanner.TimesSigns))
            {
                return ChainOf(first, links);
            }

            links.Add(new Link(index, divides ? Operator.Divide : Operator.Multiply, Signed()));
        }
    }

    private static Node ChainOf(Node first, List<Link> links) => links.Count == 0 ? first : new Chain(first, links);

    private IntegerFunction? TakeRounding()
    {
        IntegerFunction? rounding =
            _scanner.Take("%") ? IntegerFunction.Remainder
            : _dialect.IsPfgw && _scanner.Take("/") ? IntegerFunction.RoundedQuotient
            : null;
        return rounding is null || ++_roundings <= MaxRoundings
            ? rounding
            : throw _scanner.Error($"the expression has more than {MaxRoundings} remainders or rounded quotients, which is the limit");
    }

    private Node Signed(bool isExponent = false)
    {
        if (++_nesting > MaxNesting)
        {
            throw _scanner.Error($"the expression is nested more than {MaxNesting} deep");
        }

        if (++_operands > MaxOperands)
        {
            throw _scanner.Error($"the expression has more than {MaxOperands:N0} operands, which is the limit");
        }

        int index = _scanner.Position;
        bool negates = !_scanner.Take("+") && _scanner.TakeAnyOf(ExpressionScanner.MinusSigns);
        Node operand = Raised(isExponent);
        _nesting--;
        return negates ? new Negation(index, operand) : operand;
    }

    private Node Raised(bool isExponent)
    {
        Node operand = Postfix(Primary());
        int index = _scanner.Position;
        Node? exponent =
            _scanner.Take("^") || _scanner.Take("**") ? Signed(isExponent: true)
            : _scanner.TakeSuperscript() is BigInteger raised ? new Literal(index, raised)
            : null;
        if (exponent is not null && isExponent && _dialect.BindsTowersLeft is string program)
        {
            throw _scanner.Error($"{program} reads a^b^c as (a^b)^c, and Downrun as a^(b^c); write the parentheses", index);
        }

        return exponent is null ? operand : new Exponentiation(index, operand, exponent);
    }

    private Node Postfix(Node operand)
    {
        int index = _scanner.Position;
        IntegerFunction? function = _scanner.Take("!") ? IntegerFunction.Factorial : _scanner.Take("#") ? IntegerFunction.Primorial : null;
        Node? step = function == IntegerFunction.Factorial ? (Node?)_scanner.TakeAttachedDigits() ?? TakeVariable() : null;
        if (function is not null && _scanner.Next is '!' or '#')
        {
            throw _scanner.Error(
                "a doubled sign is unclear: the double factorial is n!2, and a repeated sign needs parentheses, as in (3!)!");
        }

        return function is null ? operand
            : step is null ? new FunctionCall(index, function, [operand])
            : new FunctionCall(index, IntegerFunction.Multifactorial, [operand, step]);
    }

    private Node Primary()
    {
        if (char.IsAsciiDigit(_scanner.Next))
        {
            return _scanner.TakeLiteral();
        }

        if (_scanner.Take("("))
        {
            Node inner = Sum();
            Expect(")");
            return inner;
        }

        return (Node?)TakeVariable() ?? Call();
    }

    private Variable? TakeVariable()
    {
        (int index, string name) = (_scanner.Position, _scanner.NextName);
        return _dialect.Variables.Contains(name) && _scanner.Take(name) ? new Variable(index, name) : null;
    }

    private FunctionCall Call()
    {
        (int index, string name) = (_scanner.Position, _scanner.NextName);
        IntegerFunction? function = IntegerFunction.Named(name);
        IntegerFunction? ofOneArgument = _dialect.IsPfgw ? IntegerFunction.NamedByPfgw(name) : null;
        string? ambiguity = IntegerFunction.Ambiguity(name);
        bool takesBareDigits = name.Length == 1 && function?.NeedsParentheses != true;
        bool hasArgument = _scanner.HasParenthesisAfter(name) || (takesBareDigits && _scanner.HasDigitsAfter(name));
        if (function is null && ambiguity is null && name.Length > 0 && _scanner.HasParenthesisAfter(name))
        {
            throw _scanner.Error($"there is no function {name}");
        }

        // A letter by itself is more likely a variable, or hex, than a function whose argument is missing.
        if ((function is null && ambiguity is null) || (name.Length == 1 && !hasArgument))
        {
            throw Unexpected($"{string.Join(", ", ["a number", .. _dialect.Variables])}, '(' or a function such as fib(");
        }

        _scanner.Take(name);
        List<Node> arguments = takesBareDigits && _scanner.TakeAttachedDigits() is Literal digits ? [digits] : Arguments(function);
        function = arguments.Count == 1 ? ofOneArgument ?? function : function;
        if (arguments.Count == function?.Arity)
        {
            return new FunctionCall(index, function, arguments);
        }

        string arity = function?.Arity > 1 ? $"{name} takes {function.Arity} arguments" : $"{name} takes one argument";
        throw _scanner.Error(arguments.Count == 1 && ambiguity is not null ? ambiguity : arity, index);
    }

    private List<Node> Arguments(IntegerFunction? function)
    {
        // PFGW's R(5,171) repeats 171, and is not R(5171).
        bool mayGroupDigits = function?.Arity == 1 && function != IntegerFunction.Repunit && !_dialect.IsPfgw;
        Expect("(");
        List<Node> arguments = mayGroupDigits ? [Sum()] : CommaSeparated();
        Expect(")");
        return arguments;
    }

    private void Expect(string sign)
    {
        if (!_scanner.Take(sign))
        {
            throw Unexpected($"'{sign}'");
        }
    }

    private void ExpectEnd()
    {
        if (!_scanner.AtEnd)
        {
            throw Unexpected("an operator (+ - * / % ^ ! #)");
        }
    }

    private InputException Unexpected(string expected)
    {
        char next = _scanner.Next;
        string found = _scanner.AtEnd ? "" : next is > ' ' and <= '~' ? $", not '{next}'" : $", not the character U+{(int)next:X4}";
        string hint =
            _scanner.NextName is "x" or "X" || next == '(' || _dialect.Variables.Contains(_scanner.NextName) ? "; a product needs *"
            : _scanner.IsInHexWord ? "; hex needs 0x before it"
            : "";
        return _scanner.Error($"expected {expected}{found}{hint}");
    }
}
