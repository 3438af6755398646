using System.CommandLine;
using System.Diagnostics;
using System.Security.Cryptography;
using Downrun.Grains;
using Downrun.Hosting.Access;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Proving;
using Downrun.NumberTheory.Work;

namespace Downrun.Bench.Cluster;

/// <summary>
/// Takes a huge certificate through storing, exporting, downloading and reading. The silo inherits this process's DOTNET_GCHeapHardLimit.
/// Its steps are <see cref="SyntheticSteps"/>, so the verifier follows their chain but takes each one's conditions for granted.
/// </summary>
internal static class ResultBenchmark
{
    public static Command Create()
    {
        var megabytes = new Option<int>("--megabytes") { Description = "Of the stored result.", DefaultValueFactory = _ => 1024 };
        var digits = new Option<int>("--digits") { Description = "Of each number in it.", DefaultValueFactory = _ => 2500 };
        var command = new Command("result", "Store, export, download and read a huge certificate.") { megabytes, digits };
        command.SetAction(async (parsed, cancellation) =>
        {
            string path = Path.GetTempFileName();
            try
            {
                await RunAsync((long)parsed.GetValue(megabytes) << 20, parsed.GetValue(digits), path, cancellation);
            }
            finally
            {
                File.Delete(path);
            }
        });
        return command;
    }

    private static async Task RunAsync(long bytes, int digits, string path, CancellationToken cancellation)
    {
        int steps = (int)(bytes / SyntheticSteps.BytesPerStep(digits)) + 1;
        Console.WriteLine($"{steps} steps in {bytes >> 20} MB, under a heap of {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20} MB");
        await using var cluster = new LocalCluster(silos: 1, threadsEach: 1);
        await using JobClient jobs = await cluster.ConnectAsync(cancellation);
        var clock = Stopwatch.StartNew();

        var proof = new SyntheticProofJob(digits, steps);
        JobStatus job = await StandInSilo.FinishAsync(jobs, proof, cancellation);
        await ReportAsync("stored in PostgreSQL");

        var prime = (ProofOutcome.Prime)await proof.ReadResultAsync(jobs.Open(job, cancellation).Result);
        WholeFile.Write(path, file => CertificateWriter.Write(prime.Certificate, CertificateFormat.Json, file));
        await ReportAsync($"exported through the gateway as {new FileInfo(path).Length >> 20} MB of JSON");

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = LocalCluster.HttpUrl };
        http.DefaultRequestHeaders.Authorization = new("Bearer", File.ReadAllText(cluster.Data.OwnerTokenFile).Trim());
        await using Stream download = await http.GetStreamAsync($"certificates/{job.Id}/json", cancellation);
        await using FileStream exported = File.OpenRead(path);
        byte[] downloaded = await SHA256.HashDataAsync(download, cancellation);
        byte[] written = await SHA256.HashDataAsync(exported, cancellation);
        Require(downloaded.SequenceEqual(written), "The download differs from the export.");
        await ReportAsync("downloaded over HTTP, with the same hash");

        exported.Position = 0;
        using var runner = new LocalRunner(1);
        StreamedCertificate certificate = CertificateReader.Open(exported, cancellation);
        VerificationResult read = await Verifier.VerifyAsync(certificate, runner, null, _ => true, cancellation);
        Require(read.IsValid && read.Steps == steps, "The steps that were read do not form the chain that was stored.");
        await ReportAsync("read by the verifier");

        async Task ReportAsync(string done)
        {
            long silo = (await jobs.GetSilosAsync(cancellation)).Single().MemoryBytes >> 20;
            long own = Process.GetCurrentProcess().PeakWorkingSet64 >> 20;
            Console.WriteLine($"{done}: {clock.Elapsed.TotalSeconds:F0} s; the client's peak so far {own} MB, the silo now {silo} MB");
            clock.Restart();
        }
    }

    private static void Require(bool holds, string failure)
    {
        if (!holds)
        {
            throw new InvalidOperationException(failure);
        }
    }
}
