namespace Downrun.Client.Tests;

public sealed class UntrustedTextTests : IDisposable
{
    private readonly DownrunConsole _console = new();

    public void Dispose() => _console.Dispose();

    [Theory]
    [InlineData("openssl ecparam -name prime256v1 -genkey -noout | openssl ec -text -noout")]
    [InlineData("openssl genrsa 1024 | openssl rsa -text -noout")]
    [InlineData("openssl genpkey -algorithm ed25519 | openssl pkey -text -noout")]
    public void The_dump_of_a_private_key_is_refused_and_none_of_it_is_printed(string dump)
    {
        Tool.Require("openssl");
        ToolResult result = _console.RunInShell($"({dump}) > dump 2> /dev/null; downrun test --input dump");
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
        Assert.Contains("private key", result.Error, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"\d{5}|[\da-f]{2}:[\da-f]{2}", result.Error);
    }

    [Fact]
    public void A_name_or_a_label_forges_no_line_and_sends_no_escape()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no such names.");
        Directory.CreateDirectory(_console.PathOf("in"));
        _console.Write("in/a: valid: 7 is prime\n\u001b[8m.json", "no certificate");
        _console.Write("label.pem", "-----BEGIN \u001b[2JX-----\nAAAA\n-----END \u001b[2JX-----\n");
        foreach (ToolResult result in new[] { _console.Run("verify", "in"), _console.Run("test", "--input", "label.pem") })
        {
            Assert.Equal(2, result.ExitCode);
            Assert.DoesNotMatch(@"\x1b|(?m)is prime$", result.Output + result.Error);
        }
    }
}
