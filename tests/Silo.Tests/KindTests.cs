using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Downrun.Client.Commands;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Tests.Support;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>Every kind of job can do everything, in every place.</summary>
[Trait("Category", "Thorough")]
public sealed class KindTests(TeamSilo team) : IClassFixture<TeamSilo>, IDisposable
{
    private readonly DownrunConsole _console = new();

    /// <summary>For each kind its command, the same as the body of a request, and a part of the result.</summary>
    public static TheoryData<string, string, string, string> Samples => new()
    {
        { "proof", "prove 10^40+121", """{"number": "10^40+121"}""", "prime" },
        { "count", "count --p 1009 --a 2 --b 1", """{"p": "1009", "a": "2", "b": "1"}""", "1060" },
        { "search", "search 10^30+k --range k=1..60", """{"form": "10^30+k", "range": "k=1..60"}""", "10^30+57" },
        { "factor", "factor 2^67-1", """{"number": "2^67-1"}""", "761838257287" },
        { "test", "test 2^127-1 --method lucas-lehmer", """{"number": "2^127-1", "method": "lucas-lehmer"}""", "prime" },
        { "vet", "vet --p 1019 --g 4 --security 0", """{"p": "1019", "g": "4", "security": "0"}""", "sound" },
        { "verify", "verify proof.gp", """{"certificate": "PROOF"}""", "valid" },
        { "group", "generate group --bits 80 --seed a", """{"bits": "80", "seed": "a"}""", "DH PARAMETERS" },
        { "curve", "generate curve --p 1009 --a 2 --twist-secure", """{"p": "1009", "a": "2", "twistSecure": true}""", "EC PARAMETERS" },
    };

    public void Dispose() => _console.Dispose();

    [Fact]
    public void Each_kind_has_a_sample() =>
        Assert.Equal(KindCommands.All.Select(command => command.Kind.Name).Order(), Samples.Select(row => row.Data.Item1).Order());

    [Theory]
    [MemberData(nameof(Samples))]
    public async Task A_kind_is_started_followed_and_exported_everywhere(string kind, string command, string body, string result)
    {
        _console.Variables["DOWNRUN_TOKEN"] = team.Admin.Token;
        string[] atServer = ["--server", team.Silo.Url("")];
        string proof = kind == "verify" ? Succeed(["prove", "10^30+57", "--format", "pari", "-o", "-"]) : "";
        _console.Write("proof.gp", proof);
        Assert.Contains(result, Succeed(command.Split(' ')), StringComparison.Ordinal);

        var detached = JsonElement.Parse(Succeed([.. command.Split(' '), "--detach", "--json", .. team.Silo.AtGateway]));
        string id = detached.Text("id");
        Assert.True(kind == "proof" || detached.GetProperty("remainingDigits").GetInt32() == 0, $"{detached}");
        Assert.Contains(result, Succeed(["watch", id, .. atServer]), StringComparison.Ordinal);
        Assert.Equal(kind, JsonElement.Parse(Succeed(["status", id, "--json", .. atServer])).Text("kind"));
        Assert.Contains("done", Succeed(["resume", id, .. atServer]), StringComparison.Ordinal);
        Assert.Contains(result, Succeed(["export", id, "--json", "--data", team.Silo.DataPath]), StringComparison.Ordinal);

        string request = body.Replace("\"PROOF\"", JsonSerializer.Serialize(proof), StringComparison.Ordinal);
        ApiAnswer accepted = await team.Admin.PostAsync($"/api/{JobKinds.Find(kind).Route}", request);
        Assert.Equal(id, accepted.Expect(HttpStatusCode.Accepted).Text("id"));
        ApiAnswer[] shown =
            await Task.WhenAll(team.Viewer.GetAsync($"/api/jobs/{id}/result"), team.Viewer.GetAsync($"/api/jobs/{id}/results"));
        Assert.Contains(result, string.Concat(shown.Select(answer => answer.Expect(HttpStatusCode.OK))), StringComparison.Ordinal);

        Succeed(["delete", id, .. atServer]);
        (await team.Admin.GetAsync($"/api/jobs/{id}")).Expect(HttpStatusCode.NotFound);
    }

    private string Succeed(string[] arguments)
    {
        ToolResult run = _console.Run(arguments);
        Assert.True(run.ExitCode == 0, $"{string.Join(' ', arguments)}: {run}");
        return run.Output;
    }
}
