using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>
/// A search for the values of a variable, from From to To, at which a form is a probable prime. The finds stand in the job's
/// <see cref="ResultLog"/>, and the result is their number.
/// </summary>
internal sealed record SearchRequest(string Form, string Variable, BigInteger From, BigInteger To)
{
    public const long MostValues = 1_000_000_000_000_000_000;

    /// <summary>Stop at the first find.</summary>
    public bool First { get; init; }

    public bool Prove { get; init; }

    /// <summary>The proofs use only steps that this format can carry.</summary>
    public CertificateFormat Format { get; init; }

    /// <summary>For display alone; <see cref="SearchPlan"/> knows it.</summary>
    public int Digits { get; init; }

    public long Count => (long)(To - From + 1);

    public string Id
    {
        get
        {
            string compactForm = string.Concat(Form.Where(character => !ExpressionScanner.IsBlank(character)));
            SearchRequest canonical = this with { Form = compactForm, Digits = 0 };
            return JobId.Of("search", canonical.Write);
        }
    }

    public string Label => $"{Form}, {Variable}={Big.ToDecimal(From)}..{Big.ToDecimal(To)}";

    /// <summary>Reads a range such as <c>k=1..10^6</c>. The form is not looked at yet.</summary>
    /// <exception cref="InputException">The range is malformed, empty or too long.</exception>
    public static SearchRequest Parse(string form, string range)
    {
        if (range.Split('=') is { Length: > 2 })
        {
            throw new InputException("a search has one variable, so the range has one '='");
        }

        if (range.Split('=', StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, string ends]
            || !name.All(char.IsAsciiLetter)
            || ends.Split("..", StringSplitOptions.TrimEntries) is not [{ Length: > 0 } first, { Length: > 0 } last])
        {
            throw new InputException("a range is a variable with its first and its last value, such as k=1..20000");
        }

        ExpressionParser.RefusePlusMinus(form);
        var request = new SearchRequest(form, name, NumberExpression.ParseSigned(first), NumberExpression.ParseSigned(last));
        if (request.To < request.From)
        {
            throw new InputException($"the range is empty, since it is reversed; write {name}={last}..{first}");
        }

        if (request.To - request.From >= MostValues)
        {
            throw new InputException("the range has more than 10^18 values, which is the limit");
        }

        return request;
    }

    /// <exception cref="InvalidDataException">The request is damaged or past a limit. Its form is checked when it runs.</exception>
    public static SearchRequest Read(WireReader reader)
    {
        var request = new SearchRequest(reader.ReadString(), reader.ReadString(), reader.ReadBig(), reader.ReadBig())
        {
            First = reader.ReadBool(),
            Prove = reader.ReadBool(),
            Format = (CertificateFormat)reader.ReadInt(),
            Digits = reader.ReadInt(),
        };
        bool isRange = request.From <= request.To && request.To - request.From < MostValues && NumberExpression.IsWithinLimit(request.From);
        bool isSize = request.Digits is >= 0 and <= NumberExpression.MaxDigits;
        return isRange && request.Variable.Length > 0 && Enum.IsDefined(request.Format) && isSize
            ? request
            : throw new InvalidDataException("The range, the size or the format is out of bounds.");
    }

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
    }
}

/// <summary>A probable prime of a search, by its index in the range, and with its certificate if it is proved.</summary>
internal sealed record Find(long Index, Certificate? Certificate = null)
{
    public static Find Read(WireReader reader) => new(reader.ReadLong(), CertificateWire.ReadOptional(reader));

    public static void Write(WireWriter writer, Find find)
    {
        writer.WriteLong(find.Index);
        CertificateWire.WriteOptional(writer, find.Certificate);
    }
}
