using System.Net;
using System.Text.Json;
using Downrun.Grains;
using Downrun.NumberTheory.Input;
using Downrun.NumberTheory.Jobs;

namespace Downrun.Hosting.Access;

/// <summary>
/// Calls a silo's HTTP API. No request lasts or leaves anything behind, so any proxy passes it, and any silo can answer the next.
/// </summary>
/// <param name="http">Has the token, and the root's URL as its base address.</param>
internal sealed class HttpChannel(HttpClient http) : IJobChannel
{
    /// <summary>More than a silo keeps of a label, and little enough for any proxy's limit on URLs.</summary>
    private const int LongestLabel = 256;

    /// <summary>The slowest link that is waited for.</summary>
    private const int LeastBytesPerSecond = 20_000;

    /// <summary>Several times a silo's wait for a change of status.</summary>
    private static readonly TimeSpan AnswerPatience = TimeSpan.FromSeconds(25);

    public Task<TokenView> GreetAsync(string path, CancellationToken cancellation) => GetAsync<TokenView>(path, cancellation);

    public async Task<JobStatus> SubmitAsync(JobSubmission submission, CancellationToken cancellation)
    {
        submission.CheckSize();
        string label = Uri.EscapeDataString(submission.Label[..Math.Min(submission.Label.Length, LongestLabel)]);
        string path = $"api/jobs/{submission.Id}?kind={submission.Kind}&label={label}{Parameter("priority", submission.Priority)}";
        return ToStatus(Parse<JobView>(await SendAsync(HttpMethod.Put, path, submission.Request, cancellation)));
    }

    public async Task<int?> UploadAsync(string kind, string id, int index, byte[] page, CancellationToken cancellation) =>
        Parse<UploadView>(await SendAsync(HttpMethod.Put, $"api/jobs/{id}/pages/{index}?kind={kind}", page, cancellation)).Next;

    public async Task<JobStatus?> ActAsync(JobStatus job, JobOrder order, CancellationToken cancellation)
    {
        JobAction action = order.Action;
        byte[]? answer = action == JobAction.Delete
            ? await SendAsync(HttpMethod.Delete, $"api/jobs/{job.Id}?force={order.Force}", null, cancellation)
            : await SendAsync(HttpMethod.Post, $"api/jobs/{job.Id}/{EnumNames.Of(action)}", null, cancellation);
        return answer is null && action == JobAction.Delete ? null : ToStatus(Parse<JobView>(answer));
    }

    public async Task<JobStatus> WaitForChangeAsync(JobStatus job, DateTime seen, CancellationToken cancellation)
    {
        string query = seen == default ? "" : $"?seen={DateTime.SpecifyKind(seen, DateTimeKind.Utc):O}";
        return ToStatus(await GetAsync<JobView>($"api/jobs/{Uri.EscapeDataString(job.Id)}{query}", cancellation));
    }

    public async Task<JobList> ListAsync(JobQuery query, CancellationToken cancellation)
    {
        (string, object?)[] filters =
            [("prefix", query.Prefix), ("state", query.State), ("kind", query.Kind), ("submitter", query.Submitter),
                ("subject", query.Subject), ("after", query.After)];
        string path = $"api/jobs?limit={query.Limit}{string.Concat(filters.Select(filter => Parameter(filter.Item1, filter.Item2)))}";
        JobPage page = await GetAsync<JobPage>(path, cancellation);
        return new JobList(Array.ConvertAll(page.Jobs, ToStatus), page.Total, page.Next);
    }

    public Task<byte[]?> ReadRowAsync(string id, string name, CancellationToken cancellation) =>
        SendAsync(HttpMethod.Get, $"api/jobs/{id}/row?name={Uri.EscapeDataString(name)}", null, cancellation);

    public Task<SiloLoad[]> GetSilosAsync(CancellationToken cancellation) => GetAsync<SiloLoad[]>("api/silos", cancellation);

    private static string Parameter(string name, object? value) =>
        value is null ? "" : $"&{name}={Uri.EscapeDataString(value is Enum ? $"{value}".ToLowerInvariant() : $"{value}")}";

    private static TimeSpan PatienceFor(long bytes) => AnswerPatience + TimeSpan.FromSeconds(bytes / LeastBytesPerSecond);

    /// <summary>The words of a problem detail, and its code; a proxy's own page has neither.</summary>
    private static (string? Detail, JobProblem? Code) ReadProblem(byte[] body)
    {
        try
        {
            Dictionary<string, JsonElement> fields = JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(body) ?? [];
            string detail = $"{fields.GetValueOrDefault("detail")}";
            return (detail.Length > 0 ? detail : null, EnumNames.Parse<JobProblem>($"{fields.GetValueOrDefault(ApiJson.CodeField)}"));
        }
        catch (JsonException)
        {
            return (null, null);
        }
    }

    private async Task<T> GetAsync<T>(string path, CancellationToken cancellation) =>
        Parse<T>(await SendAsync(HttpMethod.Get, path, null, cancellation));

    /// <summary>The answer's body; null for "no content".</summary>
    private async Task<byte[]?> SendAsync(HttpMethod method, string path, byte[]? body, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(method, path);
        if (body is not null)
        {
            // A refusal then comes before the upload, and not as a broken connection in the middle of it.
            request.Headers.ExpectContinue = body.Length > ApiJson.MostBodyBytes / 4;
            request.Content = new ByteArrayContent(body) { Headers = { ContentType = new("application/octet-stream") } };
        }

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            limit.CancelAfter(PatienceFor(body?.Length ?? 0));
            using HttpResponseMessage response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, limit.Token);
            limit.CancelAfter(PatienceFor(response.Content.Headers.ContentLength ?? PagedRows.PageBytes));
            byte[] answer = await response.Content.ReadAsByteArrayAsync(limit.Token);
            if (!response.IsSuccessStatusCode)
            {
                throw Explain(response, answer);
            }

            return response.StatusCode == HttpStatusCode.NoContent ? null : answer;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException("The answer did not come in time.");
        }
    }

    private Exception Explain(HttpResponseMessage response, byte[] body)
    {
        (string? detail, JobProblem? code) = ReadProblem(body);
        string status = $"status {(int)response.StatusCode}";
        return (int)response.StatusCode switch
        {
            401 when http.DefaultRequestHeaders.Authorization is null =>
                new JobException(
                    JobProblem.NotAllowed,
                    $"{http.BaseAddress} needs a token. Set DOWNRUN_TOKEN; the owner's is in owner.token in a silo's data folder."),
            _ when code is JobProblem problem => new JobException(problem, detail ?? status),
            413 => new JobException(
                JobProblem.Refused, "A proxy before the silos refuses a request of this size. Raise its limit on bodies to 64 MB."),
            >= 300 and < 400 => new JobException(
                JobProblem.Unreachable,
                $"{http.BaseAddress} redirects to {response.Headers.Location}. Give --server the URL of the silos' page."),

            // Proxies give all sorts of codes while a silo is away, so each is tried again, and reported in the proxy's own words.
            _ => new HttpRequestException(UserText.Printable($"{status}, {detail ?? response.ReasonPhrase}")),
        };
    }

    private T Parse<T>(byte[]? json)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json ?? [], ApiJson.Options) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw NotDownrun("an answer that this version cannot read");
        }
    }

    /// <summary>Ids become parts of URLs and names of files.</summary>
    private JobStatus ToStatus(JobView job) => job.Id.Length == JobStatus.IdLength && job.Id.All(char.IsAsciiHexDigitLower)
        ? job.ToStatus()
        : throw NotDownrun("a job with a malformed id");

    private JobException NotDownrun(string sign) => new(
        JobProblem.Unreachable,
        $"{http.BaseAddress} does not answer as Downrun's HTTP API does ({sign}). Check the URL and its prefix.");
}
