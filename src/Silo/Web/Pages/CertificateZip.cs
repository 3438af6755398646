using System.IO.Compression;
using Downrun.Grains;
using Downrun.NumberTheory.Certificates;
using Downrun.NumberTheory.Jobs;
using Downrun.Silo.Web.Api;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Downrun.Silo.Web.Pages;

/// <summary>All certificates that a job has so far, as one download. They are written as they are read, a page at a time.</summary>
internal static class CertificateZip
{
    public static async Task RespondAsync(HttpContext context, string id)
    {
        JobStatus job = await JobLookup.FindAsync(context, id);
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        await OwnThread.Run(() => Write(context.Response, job, FilesAsync(JobResults.Of(context, job), job).ToBlockingEnumerable()));
    }

    private static void Write(HttpResponse response, JobStatus job, IEnumerable<ProofFile> files)
    {
        // It is closed only after the last file, so that a failure leaves no archive that looks whole.
        ZipArchive? zip = null;
        HashSet<string> names = [];
        foreach (ProofFile file in files)
        {
            zip ??= Begin(response, job);
            string name = CertificateDownload.FileNameOf(file, FileFormat.Of(file.Format));
            if (names.Add(name))
            {
                using Stream entry = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                CertificateWriter.Write(file.Certificate, file.Format, entry);
            }
        }

        (zip ?? throw JobException.Refused($"{job.Id} has no certificates.")).Dispose();
    }

    private static ZipArchive Begin(HttpResponse response, JobStatus job)
    {
        response.ContentType = "application/zip";
        response.Headers.ContentDisposition = $"attachment; filename={job.Id}.zip";
        return new ZipArchive(response.Body, ZipArchiveMode.Create, leaveOpen: true);
    }

    private static async IAsyncEnumerable<ProofFile> FilesAsync(JobResults results, JobStatus job)
    {
        for (int after = 0; await results.ReadPageAsync(after, least: 1) is { Entries.Length: > 0 } page; after = page.Next)
        {
            foreach (ProofFile file in results.Files.Values)
            {
                yield return file;
            }
        }

        if (job.State == JobState.Done)
        {
            await results.DescribeAsync();
            foreach (ProofFile file in results.Files.Values)
            {
                yield return file;
            }
        }
    }
}
