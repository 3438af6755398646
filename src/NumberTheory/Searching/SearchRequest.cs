using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Arithmetic.Sieving;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Primality;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>
/// A search for the values of a variable, from From to To, at which all its forms are probable primes. The finds stand in the job's
/// <see cref="ResultLog"/>, and the result is their number.
/// </summary>
/// <param name="Form">The first form.</param>
internal sealed record SearchRequest(string Form, string Variable, BigInteger From, BigInteger To)
{
    /// <summary>Counted over all forms.</summary>
    public const long MostValues = 1_000_000_000_000_000_000;

    /// <summary>More than the longest known tuple or chain has.</summary>
    public const int MostForms = 32;

    private const char PlusMinus = '±';
    private const int LaterFormsTag = 1, StepTag = 2, PrimesOnlyTag = 3;

    /// <summary>Each is tested only where those before it have passed.</summary>
    public IReadOnlyList<string> LaterForms { get; init; } = [];

    public BigInteger Step { get; init; } = 1;

    /// <summary>Take only prime values of the variable.</summary>
    public bool PrimesOnly { get; init; }

    /// <summary>Stop at the first find.</summary>
    public bool First { get; init; }

    public bool Prove { get; init; }

    /// <summary>The proofs use only steps that this format can carry.</summary>
    public CertificateFormat Format { get; init; }

    /// <summary>For display alone; <see cref="SearchPlan"/> knows it.</summary>
    public int Digits { get; init; }

    public IReadOnlyList<string> Forms => [Form, .. LaterForms];

    /// <summary>Of the range's values, be they prime or not.</summary>
    public long Count => (long)((To - From) / Step) + 1;

    public string Id => JobId.Of("search", (WithoutBlanks() with { Digits = 0 }).Write);

    /// <summary>The same for all searches that would have the same finds where their ranges meet.</summary>
    public string Family => JobId.Of("search family", (WithoutBlanks() with
    {
        From = Big.Mod(From, Step),
        To = 0,
        First = false,
        Prove = false,
        Format = default,
        Digits = 0,
    }).Write);

    public string Label =>
        $"{string.Join(" & ", Forms)}, {Variable}={Big.ToDecimal(From)}..{Big.ToDecimal(To)}"
        + (Step.IsOne ? "" : $":{Big.ToDecimal(Step)}") + (PrimesOnly ? ", primes" : "");

    private bool IsWithinLimits =>
        Step.Sign > 0 && From <= To && LaterForms.Count < MostForms && ((To - From) / Step) + 1 <= MostValues / Forms.Count;

    /// <inheritdoc cref="Parse(IEnumerable{string}, string)"/>
    public static SearchRequest Parse(string form, string range) => Parse([form], range);

    /// <summary>Reads a range such as <c>k=1..10^6</c> or <c>k=1..999:2</c>. Forms may be joined by &amp;, and ± makes two.</summary>
    /// <exception cref="InputException">The range is malformed, empty or too long, or a form has two readings.</exception>
    public static SearchRequest Parse(IEnumerable<string> forms, string range)
    {
        if (range.Split('=') is { Length: > 2 })
        {
            throw new InputException("a search has one variable, so the range has one '='");
        }

        if (range.Split('=', StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, string rest]
            || !name.All(char.IsAsciiLetter)
            || rest.Split(':', StringSplitOptions.TrimEntries) is not (([_] or [_, { Length: > 0 }]) and var fields)
            || fields[0].Split("..", StringSplitOptions.TrimEntries) is not [{ Length: > 0 } first, { Length: > 0 } last])
        {
            throw new InputException("a range is a variable with its first and its last value, such as k=1..20000, or k=1..20001:2");
        }

        string[] all = [.. forms.SelectMany(Parted).SelectMany(BothSigns)];
        if (all.Length is 0 or > MostForms)
        {
            throw new InputException($"a search takes from 1 to {MostForms} forms");
        }

        var request = new SearchRequest(all[0], name, NumberExpression.ParseSigned(first), NumberExpression.ParseSigned(last))
        {
            LaterForms = all[1..],
            Step = fields is [_, string step] ? NumberExpression.ParseSigned(step) : 1,
        };
        return request switch
        {
            { Step.Sign: <= 0 } => throw new InputException("the step must be positive"),
            _ when request.To < request.From =>
                throw new InputException($"the range is empty, since it is reversed; write {name}={last}..{first}"),
            { IsWithinLimits: false } => throw new InputException("the range has more than 10^18 values of all forms, which is the limit"),
            _ => request,
        };
    }

    /// <exception cref="InvalidDataException">The request is damaged or past a limit. Its forms are checked when it runs.</exception>
    public static SearchRequest Read(WireReader reader)
    {
        var request = new SearchRequest(reader.ReadString(), reader.ReadString(), reader.ReadBig(), reader.ReadBig())
        {
            First = reader.ReadBool(),
            Prove = reader.ReadBool(),
            Format = (CertificateFormat)reader.ReadInt(),
            Digits = reader.ReadInt(),
        };
        while (!reader.IsAtEnd)
        {
            request = reader.ReadInt() switch
            {
                LaterFormsTag => request with { LaterForms = reader.ReadList(reader.ReadString) },
                StepTag => request with { Step = reader.ReadBig() },
                PrimesOnlyTag => request with { PrimesOnly = true },
                _ => throw new InvalidDataException("It has a field that this version does not know."),
            };
        }

        bool isRange = request.IsWithinLimits && NumberExpression.IsWithinLimit(request.From);
        bool isSize = request.Digits is >= 0 and <= NumberExpression.MaxDigits;
        return isRange && request.Variable.Length > 0 && Enum.IsDefined(request.Format) && isSize
            ? request
            : throw new InvalidDataException("The range, the size or the format is out of bounds.");
    }

    /// <summary>The variable's value at an index of the range.</summary>
    public BigInteger ValueAt(long index) => From + (index * Step);

    /// <summary>Whether the search takes exactly this many values of its range.</summary>
    public bool TakesExactly(long count, CancellationToken cancellation)
    {
        long taken = PrimesOnly ? 0 : Count;
        for (long index = 0; PrimesOnly && index < Count && taken <= count; index++)
        {
            taken += Takes(index, cancellation) ? 1 : 0;
        }

        return taken == count;
    }

    public bool Takes(long index, CancellationToken cancellation) => !PrimesOnly || ValueAt(index) switch
    {
        var value when value <= ulong.MaxValue => SmallPrimes.IsSmallPrime(value),
        var value => Screening.Run(value, cancellation) is null,
    };

    public void Write(WireWriter writer)
    {
        writer.WriteString(Form);
        writer.WriteString(Variable);
        writer.WriteBig(From);
        writer.WriteBig(To);
        writer.WriteBool(First);
        writer.WriteBool(Prove);
        writer.WriteInt((int)Format);
        writer.WriteInt(Digits);
        if (LaterForms.Count > 0)
        {
            writer.WriteInt(LaterFormsTag);
            writer.WriteList(LaterForms, writer.WriteString);
        }

        if (!Step.IsOne)
        {
            writer.WriteInt(StepTag);
            writer.WriteBig(Step);
        }

        if (PrimesOnly)
        {
            writer.WriteInt(PrimesOnlyTag);
        }
    }

    /// <summary>A form that stands alone keeps its blanks, at which its messages point.</summary>
    private static string[] Parted(string forms) => forms.Contains('&') ? forms.Split('&', StringSplitOptions.TrimEntries) : [forms];

    private static string[] BothSigns(string form)
    {
        ExpressionParser.RefusePlusMinus(form, $"write {PlusMinus} for both");
        return form.Count(character => character == PlusMinus) switch
        {
            0 => [form],
            1 => [form.Replace(PlusMinus, '-'), form.Replace(PlusMinus, '+')],
            _ => throw new InputException($"a form with several {PlusMinus} may mean two forms or more; write each of them"),
        };
    }

    private SearchRequest WithoutBlanks()
    {
        return this with { Form = Compact(Form), LaterForms = [.. LaterForms.Select(Compact)] };

        static string Compact(string form) => string.Concat(form.Where(character => !ExpressionScanner.IsBlank(character)));
    }
}
