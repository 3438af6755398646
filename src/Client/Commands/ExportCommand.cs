using System.CommandLine;
using Downrun.Client.Jobs;
using Downrun.Client.Parsing;
using Downrun.Client.Proving;
using Downrun.Grains;

namespace Downrun.Client.Commands;

internal static class ExportCommand
{
    public static Option<bool> Finished { get; } = new("--finished") { Description = "Every job that is done, into a folder or a .zip." };

    public static Command Create()
    {
        Option[] options =
        [
            Finished, SharedOptions.Output, SharedOptions.Force, SharedOptions.Format,
            StoredProof.Partial, StoredProof.Outline, SharedOptions.Threads,
        ];
        return ManagingCommand
            .CreateForEach("export", "Write the certificates of saved jobs.", job => job.State == JobState.Done, RunAsync, options)
            .WithExamples(
                "downrun export 5f3a --format primo -o proof.out",
                "downrun export --finished -o certificates.zip",
                "downrun export 5f3a --partial -o partial.json");
    }

    private static Task<int> RunAsync(JobStore store, JobStatus[] jobs) =>
        Delivery.RunEachAsync(store, jobs, DeliveryMode.Export, delivery => delivery.RunAsync());
}
