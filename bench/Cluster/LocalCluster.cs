using System.Diagnostics;
using Downrun.Hosting.Access;

namespace Downrun.Bench.Cluster;

internal interface IStandInCluster : IAsyncDisposable
{
    Task<JobClient> ConnectAsync(CancellationToken cancellation);
}

/// <summary>Stand-in silos and their PostgreSQL on loopback, as <c>deploy/local-cluster.sh</c> starts them.</summary>
internal sealed class LocalCluster : IStandInCluster
{
    public const int FirstPort = 15800;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("downrun-cluster-");
    private readonly Process _script;
    private readonly TaskCompletionSource _ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _starting;
    private volatile bool _isStopping;

    public LocalCluster(int silos, int threadsEach)
    {
        _starting = silos;
        var start = new ProcessStartInfo(FindScript(), [$"{silos}", _folder.FullName])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["DOWNRUN_DATA"] = Data.Path;
        start.Environment["DOWNRUN_SILO"] = Environment.ProcessPath;
        start.Environment["DOWNRUN_THREADS"] = $"{threadsEach}";
        start.Environment["DOWNRUN_FIRST_PORT"] = $"{FirstPort}";
        _script = Process.Start(start) ?? throw new InvalidOperationException("The cluster did not start.");
        _script.ErrorDataReceived += (_, line) => Follow(line.Data);
        _script.BeginErrorReadLine();
    }

    /// <summary>Of the first silo, in a cluster of fewer than ten.</summary>
    public static Uri HttpUrl => new($"http://127.0.0.1:{FirstPort + 21}");

    public DataFolder Data => new(Path.Combine(_folder.FullName, "data"));

    public static void Signal(string signal, int process)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{signal} {process}"]);
        kill.WaitForExit();
    }

    public static void ShowUnlessRoutine(string? line)
    {
        if (line?.Contains(" info: ", StringComparison.Ordinal) == false)
        {
            Console.Error.WriteLine(line);
        }
    }

    public async Task<JobClient> ConnectAsync(CancellationToken cancellation)
    {
        await _ready.Task.WaitAsync(cancellation);
        return await new ClusterConnection { Gateways = $"127.0.0.1:{FirstPort + 1}", Data = Data }.ConnectAsync(cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        _ready.TrySetCanceled();
        _isStopping = true;
        Signal("TERM", _script.Id);
        await _script.WaitForExitAsync();
        _script.Dispose();
        _folder.Delete(recursive: true);
    }

    private static string FindScript()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (Path.Combine(folder.FullName, "deploy", "local-cluster.sh") is var script && File.Exists(script))
            {
                return script;
            }
        }

        throw new InvalidOperationException("The benchmarks run inside a checkout.");
    }

    private void Follow(string? line)
    {
        if (line is null)
        {
            _ready.TrySetException(new InvalidOperationException("The cluster has stopped."));
        }
        else if (line.Contains("Ready on", StringComparison.Ordinal) && --_starting == 0)
        {
            _ready.TrySetResult();
        }
        else if (!_isStopping)
        {
            ShowUnlessRoutine(line);
        }
    }
}
