using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Downrun.NumberTheory.Arithmetic.Integers;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Client.Output;

/// <summary>Prints a result as one JSON object on one line.</summary>
internal static class JsonLine
{
    public static void Print(JsonObject json) => Write(writer => json.WriteTo(writer));

    public static void Print(Action<Utf8JsonWriter> writeProperties) => Write(json =>
    {
        json.WriteStartObject();
        writeProperties(json);
        json.WriteEndObject();
    });

    /// <param name="line">Where in its file the input stands that has no result.</param>
    public static void PrintError(UserError error, int? line = null, string? file = null) =>
        Print(new JsonObject().With("file", file).With("line", line).With("error", error.InFull()));

    /// <summary>A decimal string, since most JSON readers round large numbers.</summary>
    public static void WriteBig(this Utf8JsonWriter json, string name, BigInteger value) => json.WriteString(name, Big.ToDecimal(value));

    private static void Write(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            write(json);
        }

        buffer.Write(Encoding.UTF8.GetBytes(Environment.NewLine));
        Terminal.Result(buffer.WrittenMemory);
    }
}
