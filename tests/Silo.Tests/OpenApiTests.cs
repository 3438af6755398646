using System.Reflection;
using Downrun.Silo.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using NJsonSchema;
using NSwag;
using NSwag.CodeGeneration.CSharp;
using static Downrun.Grains.Tests.Support.Waiting;

namespace Downrun.Silo.Tests;

/// <summary>NSwag reads the document, as those do who generate a client.</summary>
[Trait("Category", "Thorough")]
public sealed class OpenApiTests(TeamSilo team) : IClassFixture<TeamSilo>
{
    /// <summary>It uses the generated client as a user's program would. The number is 10^40 + 121.</summary>
    private const string UserProgram = """
        public static class User
        {
            public static async System.Threading.Tasks.Task<string> ProveAsync(string url, System.Net.Http.HttpClient http)
            {
                var client = new Generated.Client(http) { BaseUrl = url };
                var job = await client.SubmitProofAsync(new() { Number = "10000000000000000000000000000000000000121" });
                for (int polls = 0; job.State.ToString() != "Done" && polls < 200; polls++)
                {
                    job = await client.GetJobAsync(job.Id, job.Updated);
                }

                return $"{job.State} {job.Verdict}";
            }
        }
        """;

    [Fact]
    public async Task Real_answers_fit_the_document()
    {
        OpenApiDocument document = await ReadDocumentAsync();
        var server = new Uri(new Uri(team.Silo.Url("/openapi/v1.json")), document.Servers.Single().Url);
        Assert.Equal(team.Silo.Url("/tools/api/token"), $"{server}/api/token");
        Assert.Distinct(document.Operations.Select(route => route.Operation.OperationId ?? throw new InvalidDataException(route.Path)));
        ApiAnswer accepted = await team.Bob.PostAsync("/api/counts", """{"p": 1009, "a": 2, "b": 1}""");
        string id = accepted.Json.Text("id");
        await team.Bob.FollowAsync(id);
        Check("post", "/api/counts", accepted);
        Check("post", "/api/proofs", await team.Bob.ProveAsync("2^^3"));
        Check("post", "/api/proofs", await team.Viewer.ProveAsync("7"));
        Check("get", "/api/jobs", await team.Bob.GetAsync("/api/jobs?limit=0"));
        Check("get", "/api/jobs/{id}", await team.Bob.GetAsync("/api/jobs/0123456789abcdef"));
        Check("post", "/api/jobs/{id}/pause", await team.Bob.PostAsync($"/api/jobs/{id}/pause"));
        foreach (string path in (string[])["/api/token", "/api/silos", "/api/jobs", "/api/jobs/{id}", "/api/jobs/{id}/result"])
        {
            Check("get", path, await team.Bob.GetAsync(path.Replace("{id}", id, StringComparison.Ordinal)));
        }

        void Check(string method, string path, ApiAnswer answer)
        {
            var responses = document.Paths[path][method].ActualResponses;
            Assert.True(responses.TryGetValue($"{(int)answer.Status}", out OpenApiResponse response), $"{path}: {answer}");
            JsonSchema schema = response.Content[answer.ContentType].Schema.ActualSchema;
            Assert.Empty(schema.Validate(answer.Body, SchemaType.OpenApi3));
        }
    }

    [Fact]
    public async Task A_generated_client_proves_a_prime()
    {
        var settings = new CSharpClientGeneratorSettings { ClassName = "Client", CSharpGeneratorSettings = { Namespace = "Generated" } };
        string client = new CSharpClientGenerator(await ReadDocumentAsync(), settings).GenerateFile();
        string[] libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator);
        var compilation = CSharpCompilation.Create(
            "User",
            [CSharpSyntaxTree.ParseText(client, cancellationToken: Token),
                CSharpSyntaxTree.ParseText(UserProgram, cancellationToken: Token)],
            libraries.Select(library => MetadataReference.CreateFromFile(library)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary));
        using var image = new MemoryStream();
        Assert.DoesNotContain(
            compilation.Emit(image, cancellationToken: Token).Diagnostics, found => found.Severity == DiagnosticSeverity.Error);

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        http.DefaultRequestHeaders.Authorization = new("Bearer", team.Alice.Token);
        MethodInfo prove = Assembly.Load(image.ToArray()).GetType("User").GetMethod("ProveAsync");
        Assert.Equal("Done prime", await (Task<string>)prove.Invoke(null, [team.Silo.Url(""), http]));
    }

    private async Task<OpenApiDocument> ReadDocumentAsync() =>
        await OpenApiDocument.FromJsonAsync((await team.Viewer.GetAsync("/openapi/v1.json")).Body, Token);
}
