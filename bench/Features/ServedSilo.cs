using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json;

namespace Downrun.Bench.Features;

/// <summary>A silo on loopback with a data folder of its own, asked through its HTTP API.</summary>
internal sealed class ServedSilo : IDisposable
{
    private const int FirstPort = 15700;

    /// <summary>The most submissions that a silo takes from one token at once.</summary>
    private const int JobsAtOnce = 4;

    private readonly Process _process;
    private readonly HttpClient _http = new() { BaseAddress = new Uri($"http://127.0.0.1:{FirstPort}/api/") };

    public ServedSilo(string folder)
    {
        string ports = $"--http-port {FirstPort} --silo-port {FirstPort + 1} --gateway-port {FirstPort + 2}";
        var start = new ProcessStartInfo(Measure.Program("downrun-silo"), $"{ports} --request-rate 100000")
        {
            RedirectStandardError = true,
            Environment = { ["DOWNRUN_DATA"] = folder },
        };
        _process = Process.Start(start) ?? throw new InvalidOperationException("The silo did not start.");
        Measure.ReadUntil(_process, "Ready on");
        _ = _process.StandardError.BaseStream.CopyToAsync(Stream.Null);
        _http.DefaultRequestHeaders.Authorization = new("Bearer", File.ReadAllText(Path.Combine(folder, "owner.token")).Trim());
    }

    /// <summary>Submits each job, follows it to its end, and fetches its result.</summary>
    public Task RunAsync(string route, object[] bodies) =>
        Parallel.ForEachAsync(bodies, new ParallelOptions { MaxDegreeOfParallelism = JobsAtOnce }, async (body, stop) =>
        {
            using HttpResponseMessage accepted = await _http.PostAsJsonAsync(route, body, stop);
            JsonElement job = await accepted.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>(stop);
            await _http.GetByteArrayAsync($"jobs/{job.GetProperty("id")}/events", stop);
            await _http.GetByteArrayAsync($"jobs/{job.GetProperty("id")}/result", stop);
        });

    public void Dispose()
    {
        _http.Dispose();
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }
}
