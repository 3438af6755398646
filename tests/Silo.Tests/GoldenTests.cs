using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

/// <summary>Release 1.1.0 gave these answers. Each of their fields must stay, and others may be added. Never change the fixture.</summary>
[Trait("Category", "Thorough")]
public sealed class GoldenTests(TeamSilo team) : IClassFixture<TeamSilo>
{
    /// <summary>Only their types are promised. A better search may take other steps.</summary>
    private static readonly string[] Varying = ["seconds", "steps", "created", "updated", "silo", "next"];

    private static IEnumerable<JsonNode> Answers =>
        File.ReadLines(Repository.Fixture("answers-1.1.0.jsonl")).Select(line => JsonNode.Parse(line));

    [Fact]
    public void The_console_keeps_its_ids_fields_and_exit_codes()
    {
        using var console = new DownrunConsole();
        Assert.All(Answers.Where(answer => answer["command"] is not null), answer =>
        {
            ToolResult result = console.Run([.. ((string)answer["command"]).Split(' '), "--json"]);
            Assert.True(result.ExitCode == (int)answer["exit"], $"{result}");
            AssertKept(answer["lines"], JsonSerializer.SerializeToNode(result.JsonLines()));
        });
    }

    [Fact]
    public Task The_API_keeps_its_ids_and_fields() => Assert.AllAsync(Answers.Where(answer => answer["route"] is not null), async answer =>
    {
        ApiAnswer accepted = await team.Alice.PostAsync((string)answer["route"], answer["body"].ToJsonString());
        await team.Alice.FollowAsync(accepted.Expect(HttpStatusCode.Accepted).Text("id"));
        foreach ((string path, JsonNode released) in answer["answers"].AsObject())
        {
            AssertKept(released, JsonNode.Parse((await team.Alice.GetAsync(path)).Body));
        }
    });

    private static void AssertKept(JsonNode released, JsonNode present)
    {
        if (released is JsonObject fields)
        {
            foreach ((string name, JsonNode value) in fields)
            {
                Assert.True(present.AsObject().ContainsKey(name), $"{name} is missing from {present}");
                Assert.Equal(value?.GetValueKind(), present[name]?.GetValueKind());

                // A link to a find names the page that the find happened to be saved in.
                bool varies = Varying.Contains(name) || (name == "certificate" && $"{value}".Contains("?find=", StringComparison.Ordinal));
                AssertKept(varies ? present[name]?.DeepClone() : value, present[name]);
            }
        }
        else if (released is JsonArray entries)
        {
            Assert.Equal(entries.Count, present.AsArray().Count);
            Assert.All(entries, (entry, index) => AssertKept(entry, present[index]));
        }
        else
        {
            Assert.True(JsonNode.DeepEquals(released, present), $"{released?.GetPath()} was {released}, and is {present}");
        }
    }
}
