using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;

namespace Downrun.Silo.Tests.Support;

internal sealed record ApiAnswer(HttpStatusCode Status, string Body, HttpResponseHeaders Headers, string ContentType)
{
    public JsonElement Json => JsonElement.Parse(Body);

    public override string ToString() => $"{Status}: {Body}";

    /// <summary>The body, of an answer that must have the status.</summary>
    public JsonElement Expect(HttpStatusCode status)
    {
        Assert.True(Status == status, $"{Status} in place of {status}: {Body}");
        Assert.Equal((int)status >= 400, ContentType == "application/problem+json");
        return Body.Length == 0 ? default : Json;
    }
}

/// <summary>Plain HTTP requests with one token. It shares no code with the console's client.</summary>
internal sealed class ApiClient(string root, string token)
{
    private static readonly SocketsHttpHandler Handler = new() { UseProxy = false, AllowAutoRedirect = false, UseCookies = false };
    private static readonly HttpClient Http = new(Handler) { Timeout = TimeSpan.FromMinutes(5) };

    public string Token => token;

    public Task<ApiAnswer> GetAsync(string path) => SendAsync("GET", path);

    public Task<ApiAnswer> PostAsync(string path, string body = null) => SendAsync("POST", path, body);

    public Task<ApiAnswer> ProveAsync(string number) => PostAsync("/api/proofs", JsonSerializer.Serialize(new { number }));

    /// <summary>The id of the proof, which must be accepted.</summary>
    public async Task<string> StartAsync(string number) => (await ProveAsync(number)).Expect(HttpStatusCode.Accepted).Text("id");

    public async Task<string> StateAfterAsync(string id, string action) =>
        (await PostAsync($"/api/jobs/{id}/{action}")).Expect(HttpStatusCode.OK).Text("state");

    /// <summary>The job as its last event has it.</summary>
    public async Task<JsonElement> FollowAsync(string id)
    {
        ApiAnswer events = await GetAsync($"/api/jobs/{id}/events");
        Assert.True(events.ContentType == "text/event-stream", $"{events}");
        return JsonElement.Parse(
            events.Body.Split('\n').Last(line => line.StartsWith("data:", StringComparison.Ordinal))["data:".Length..]);
    }

    public async Task<ApiAnswer> SendAsync(string method, string path, string body = null, Action<HttpRequestMessage> prepare = null)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), root + path);
        request.Headers.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
        request.Content = body is null ? null : new StringContent(body, new MediaTypeHeaderValue("application/json"));
        prepare?.Invoke(request);
        using HttpResponseMessage response = await Http.SendAsync(request);
        string text = await response.Content.ReadAsStringAsync();
        return new ApiAnswer(response.StatusCode, text, response.Headers, response.Content.Headers.ContentType?.MediaType);
    }
}
