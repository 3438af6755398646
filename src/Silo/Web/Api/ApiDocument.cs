using System.Globalization;
using System.Text.Json.Nodes;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Startup;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace Downrun.Silo.Web.Api;

/// <summary>Completes the OpenAPI document with what the framework cannot see in the routes.</summary>
internal static class ApiDocument
{
    /// <summary>Version 3.0 is the one that the generators of clients read best.</summary>
    public static void AddTo(IServiceCollection services) => services.AddOpenApi(options =>
    {
        options.OpenApiVersion = OpenApiSpecVersion.OpenApi3_0;
        options.AddDocumentTransformer(DescribeAsync).AddOperationTransformer(DescribeAsync).AddSchemaTransformer(DescribeAsync);
    });

    /// <summary>
    /// Without a server, clients take the document's own host. A URL that ends in a slash would double that of each path.
    /// </summary>
    private static Task DescribeAsync(OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken cancellation)
    {
        document.Info = new OpenApiInfo { Title = "Downrun", Version = Release.Name };
        string prefix = context.ApplicationServices.GetRequiredService<SiloSettings>().HttpPrefix;
        document.Servers = prefix.Length == 0 ? [] : [new OpenApiServer { Url = prefix }];
        document.AddComponent<IOpenApiSecurityScheme>(
            TokenAuthentication.SchemeName, new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" });

        foreach (IOpenApiPathItem path in document.Paths.Values)
        {
            path.Operations?.Remove(HttpMethod.Head);
        }

        return Task.CompletedTask;
    }

    private static Task DescribeAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellation)
    {
        IList<object> metadata = context.Description.ActionDescriptor.EndpointMetadata;
        if (TokenAuthentication.RoleOf(metadata) is { } role)
        {
            operation.Description = $"Needs a token of the role {role}, or a higher one.";
            operation.Security = [new() { [new OpenApiSecuritySchemeReference(TokenAuthentication.SchemeName, context.Document)] = [] }];
        }

        if (metadata.OfType<JobKind>().FirstOrDefault() is JobKind kind)
        {
            string name = $"{CultureInfo.InvariantCulture.TextInfo.ToTitleCase(kind.Name)}Body";
            context.Document!.AddComponent<IOpenApiSchema>(name, BodyOf(kind));
            var json = new OpenApiMediaType { Schema = new OpenApiSchemaReference(name, context.Document) };
            var content = new Dictionary<string, OpenApiMediaType> { ["application/json"] = json };
            operation.RequestBody = new OpenApiRequestBody { Required = true, Content = content };
        }

        return Task.CompletedTask;
    }

    private static Task DescribeAsync(OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancellation)
    {
        Type type = context.JsonTypeInfo.Type;
        if (schema.Enum is { Count: > 0 })
        {
            schema.Type = JsonSchemaType.String;
        }
        else if (type == typeof(JsonObject))
        {
            (schema.Type, schema.Description) = (JsonSchemaType.Object, "The fields of the console's --json for the job's kind.");
        }
        else if (type == typeof(ProblemDetails))
        {
            schema.Properties![ApiJson.CodeField] = TextOf(Enum.GetValues<JobProblem>().Select(EnumNames.Of));
        }
        else if (type == typeof(JobView))
        {
            IEnumerable<string> verdicts = Enum.GetValues<JobVerdict>().Where(verdict => verdict != JobVerdict.None).Select(EnumNames.Of);
            schema.Properties!["verdict"] =
                new OpenApiSchema { Type = JsonSchemaType.String | JsonSchemaType.Null, Description = string.Join(", ", verdicts) };
            schema.Properties["kind"] = TextOf(JobKinds.All.Select(kind => kind.Name));
            schema.Required = schema.Properties.Keys.Where(name => name != "secondsLeft").ToHashSet();
        }

        return Task.CompletedTask;
    }

    private static OpenApiSchema TextOf(IEnumerable<string> choices) =>
        new() { Type = JsonSchemaType.String, Enum = [.. choices.Select(choice => (JsonNode)choice)] };

    /// <summary>A number is a string, since generated clients have no integers of this size.</summary>
    private static OpenApiSchema BodyOf(JobKind kind) => new()
    {
        Type = JsonSchemaType.Object,
        AdditionalPropertiesAllowed = false,
        Required = kind.Fields.Where(field => field.IsRequired).Select(field => field.Name).ToHashSet(),
        Properties = SubmissionBody.FieldsOf(kind).ToDictionary(field => field.Name, IOpenApiSchema (field) => field.Type switch
        {
            FieldType.Flag => new OpenApiSchema { Type = JsonSchemaType.Boolean },
            FieldType.Numbers => new OpenApiSchema { Type = JsonSchemaType.Array, Items = TextOf([]) },
            FieldType.Number =>
                new OpenApiSchema { Type = JsonSchemaType.String, Description = "A number or an expression, such as 10^999+7." },
            _ => TextOf(field.Choices),
        }),
    };
}
