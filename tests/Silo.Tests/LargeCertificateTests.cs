using System.Globalization;
using System.Text.RegularExpressions;
using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

/// <summary>The real console with a true proof of 100 MB: the coordinates of a small one, with huge multiples of N added.</summary>
public sealed partial class LargeCertificateTests(TeamSilo team) : IClassFixture<TeamSilo>, IDisposable
{
    private const int CertificateBytes = 100 << 20;

    private const int HeapBytes = 96 << 20;

    /// <summary>An export through a gateway needs 48 MB as it is, and more if the collector is late.</summary>
    private const int GatewayHeapBytes = 128 << 20;

    private const int RequestBytes = 64 << 20;

    /// <summary>Just below the million decimal digits that a number may have.</summary>
    private const int MostHexDigits = 820_000;

    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Fact]
    [Trait("Category", "Thorough")]
    public void It_passes_a_gateway_and_is_exported_under_a_heap_that_cannot_hold_it()
    {
        string id = ProveFromLarge("primo", team.Silo.AtGateway);
        Export(id, GatewayHeapBytes, team.Silo.AtGateway);
        Export(id, HeapBytes, "--data", team.Silo.DataPath);
    }

    [Fact, Trait("Category", "Slow")]
    public void It_passes_the_HTTP_port()
    {
        _console.Variables["DOWNRUN_TOKEN"] = team.Alice.Token;
        Export(ProveFromLarge("mpu", "--server", team.Silo.Url("")), HeapBytes, "--server", team.Silo.Url(""));
    }

    [Fact, Trait("Category", "Slow")]
    public void It_is_built_on_locally() => ProveFromLarge("pari");

    [GeneratedRegex(@"^(\w+) +(\d+)$")]
    private static partial Regex Field();

    private static string Hex(BigInteger value) => value.ToString("X", CultureInfo.InvariantCulture);

    /// <summary>Returns the id. These formats reduce the coordinates, so what comes out is the small proof again.</summary>
    private string ProveFromLarge(string format, params string[] place)
    {
        Succeed("prove", "2^2203-1", "--method", "ecpp", "--format", "mpu", "-o", "small");
        Succeed("convert", "small", "--format", format, "-o", "expected");
        WritePadded(File.ReadAllLines(_console.PathOf("small")), _console.PathOf("large"));
        string[] prove = ["prove", "--from", "large", "--method", "ecpp", "--format", format, "-o", "proved", "--json", .. place];
        ToolResult proved = Succeed(prove);
        Assert.Equal(_console.Read("expected"), _console.Read("proved"));
        return proved.Json().Text("id");
    }

    private void Export(string id, int heapBytes, params string[] place)
    {
        _console.Variables["DOTNET_GCHeapHardLimit"] = $"{heapBytes:X}";
        _console.Variables["DOTNET_PROCESSOR_COUNT"] = "1";
        Assert.Equal(_console.Read("expected"), Succeed(["export", id, "-o", "-", .. place]).Output);
    }

    private ToolResult Succeed(params string[] arguments)
    {
        ToolResult result = _console.Run(arguments);
        Assert.True(result.ExitCode == 0, $"{result}");
        return result;
    }

    /// <summary>In base 16, where the digits of N, zeros and those of x spell N·16^k + x, and reading them is quick.</summary>
    private static void WritePadded(string[] lines, string path)
    {
        int padded = 4 * lines.Count(line => line == "Type ECPP");
        int width = Math.Min(2 * CertificateBytes / padded, MostHexDigits);
        Assert.True(padded * (width / 2) > RequestBytes, "The certificate would fit in one request.");
        using var output = new StreamWriter(path);
        string modulus = "";
        foreach (string line in lines)
        {
            if (Field().Match(line) is not { Success: true, Groups: [_, { Value: var key }, { Value: var digits }] })
            {
                output.WriteLine(line.StartsWith("Version", StringComparison.Ordinal) ? $"{line}\nBase 16" : line);
                continue;
            }

            string value = Hex(BigInteger.Parse(digits, CultureInfo.InvariantCulture));
            modulus = key == "N" ? value : modulus;
            string written = key is "A" or "B" or "X" or "Y" ? modulus + value.PadLeft(width, '0') : value;
            output.WriteLine($"{key} {written}");
        }
    }
}
