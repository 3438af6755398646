using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Work;

namespace Downrun.NumberTheory.Searching;

/// <summary>A probable prime of a search, with its certificate if it is proved.</summary>
/// <param name="Place">Counts the forms at the range's first value, then those at its second, and so on.</param>
internal sealed record Find(long Place, Certificate? Certificate = null)
{
    public static Find Read(WireReader reader) => new(reader.ReadLong(), CertificateWire.ReadOptional(reader));

    public static void Write(WireWriter writer, Find find)
    {
        writer.WriteLong(find.Place);
        CertificateWire.WriteOptional(writer, find.Certificate);
    }
}

/// <summary>One form's value that has passed Fermat's test.</summary>
/// <param name="IsConfirmed">Whether it has passed Baillie–PSW as well.</param>
internal sealed record Passer(Find Find, bool IsConfirmed);
