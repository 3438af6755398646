using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Input.Files;

namespace Downrun.Client.Output;

/// <summary>Prints a result as one JSON object on one line.</summary>
internal static class JsonLine
{
    public static void Print(Action<Utf8JsonWriter> writeProperties)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }

        buffer.Write(Encoding.UTF8.GetBytes(Environment.NewLine));
        Terminal.Result(buffer.WrittenMemory);
    }

    /// <param name="line">Where in its file the input stands that has no result.</param>
    public static void PrintError(UserError error, int? line = null) => Print(json =>
    {
        if (line is not null)
        {
            json.WriteNumber("line", line.Value);
        }

        json.WriteString("error", error.InFull());
    });

    /// <summary>The number as its user wrote it, and its name.</summary>
    public static void WriteOrigin(this Utf8JsonWriter json, InputNumber number)
    {
        json.WriteString("expression", number.Expression ?? Big.ToDecimal(number.Value));
        if (number.Name is not null)
        {
            json.WriteString("name", number.Name);
        }
    }

    /// <summary>A decimal string, since most JSON readers round large numbers.</summary>
    public static void WriteBig(this Utf8JsonWriter json, string name, BigInteger value) => json.WriteString(name, Big.ToDecimal(value));
}
