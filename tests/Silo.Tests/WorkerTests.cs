using System.Text.Json;
using Downrun.Grains;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Access;
using Downrun.Hosting.Tokens;
using Downrun.Hosting.Workers;
using Downrun.Silo.Tests.Support;

namespace Downrun.Silo.Tests;

/// <summary>Real workers, silos and consoles that find each other by an invitation.</summary>
[Trait("Category", "Thorough")]
public sealed class WorkerTests : IDisposable
{
    private const string Prime = "10^499+153";

    private readonly DownrunConsole _console = new();

    private string InvitationFile => _console.PathOf("team.json");

    public void Dispose() => _console.Dispose();

    [Fact]
    public async Task A_proof_outlasts_a_killed_worker_and_the_workers_outlast_a_silo_that_moves()
    {
        using RunningProcess doomed = Work("doomed"), steady = Work("steady");
        await steady.WaitForErrorLineAsync("waiting for a silo: There is no invitation");
        Invitation first;
        using (SiloProcess silo = StartSilo())
        {
            await Task.WhenAll(doomed.WaitForErrorLineAsync("working for"), steady.WaitForErrorLineAsync("working for"));
            first = Invitation.Read(InvitationFile);
            Assert.True(
                OperatingSystem.IsWindows() || File.GetUnixFileMode(InvitationFile) == (UnixFileMode.UserRead | UnixFileMode.UserWrite));

            // A stopped worker holds its items for certain when it is killed.
            doomed.Signal("STOP");
            Assert.Equal(0, _console.Run("prove", Prime, "--format", "pari", "--server", "team.json", "--detach").ExitCode);
            await Waiting.UntilAsync(async () => await ItemsOfAsync("steady") > 0);
            doomed.Kill();
            await silo.Process.WaitForErrorLineAsync("Worker doomed has left");
            await silo.StopAsync();
        }

        using SiloProcess moved = StartSilo();
        await steady.WaitForErrorLineAsync($"working for https://127.0.0.1:{moved.HttpPort}/");
        Assert.Equal(first with { Url = "" }, Invitation.Read(InvitationFile) with { Url = "" });
        ToolResult proof = _console.Run("prove", Prime, "--server", "team.json", "-o", "proof.gp");
        Assert.True(proof.ExitCode == 0 && Pari.AcceptsCertificate(_console.Read("proof.gp")), $"{proof}");
        steady.Signal("TERM");
        ToolResult end = await steady.WaitForExitAsync();
        Assert.True(end.ExitCode == 130 && end.Json().Number("itemsFinished") > 0, $"{end}");
    }

    [Fact]
    public void A_worker_without_a_silo_ends_well_when_it_has_been_idle()
    {
        ToolResult end = _console.Run("work", "--server", "team.json", "--exit-when-idle", "1", "--json");
        Assert.Equal((0, 0), (end.ExitCode, end.Json().Number("itemsFinished")));
    }

    [Fact]
    public async Task A_console_waits_for_an_invitation_that_is_not_written_yet()
    {
        Task<JobClient> connecting = Invitation.ConnectAsync(InvitationFile, null, new DataFolder(_console.DataFolder), Waiting.Token);
        Assert.False(connecting.IsCompleted);
        _console.Write("team.json", "[]");
        JobException refusal = await Assert.ThrowsAsync<JobException>(() => connecting);
        Assert.Contains("is not an invitation", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_file_that_is_no_invitation_is_neither_followed_nor_replaced()
    {
        _console.Write("team.json", """{"weeks": "of work"}""");
        ToolResult[] results = [_console.Run("work", "--server", "team.json"), Tool.Run(SiloProcess.StartInfo("--invite", InvitationFile))];
        Assert.All(results, result => Assert.True(result.ExitCode == 2 && result.Error.Contains("is not an invitation"), $"{result}"));
        Assert.Contains("weeks", _console.Read("team.json"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task No_token_goes_to_a_silo_with_another_certificate_or_of_another_cluster()
    {
        using SiloProcess own = StartSilo(), other = new("--invite", _console.PathOf("other.json"));
        await Task.WhenAll(own.UntilReadyAsync(), other.UntilReadyAsync());
        (Invitation ours, Invitation theirs) = (Invitation.Read(InvitationFile), Invitation.Read(_console.PathOf("other.json")));
        var data = new DataFolder(_console.DataFolder);
        await using JobClient welcome = await ours.ForConsole(null, data).ConnectAsync(Waiting.Token);

        ServerConnection[] misled =
            [(ours with { Url = theirs.Url }).ForWorker(), (theirs with { Cluster = ours.Cluster }).ForConsole(null, data)];
        foreach (ServerConnection connection in misled)
        {
            JobException refusal = await Waiting.FailsAsync(JobProblem.Unreachable, () => connection.ConnectAsync(Waiting.Token));
            Assert.Contains("must show the invitation's certificate", refusal.Message, StringComparison.Ordinal);
        }

        Assert.Equal(JobProblem.NotAllowed, Assert.Throws<JobException>(() => theirs.ForConsole(null, data)).Problem);
    }

    [Fact]
    public async Task A_worker_of_one_silo_serves_a_job_that_another_drives()
    {
        await using RealCluster cluster = await RealCluster.StartAsync(2);
        var owner = new ApiClient(cluster.Silos[0].Url(""), cluster.Silos[0].OwnerToken);
        string id = await owner.StartAsync(SamplePrimes.Endless);
        JobStatus job = await cluster.Jobs.UntilAsync(await cluster.Jobs.FindAsync(id, Waiting.Token), status => status.Silo is not null);
        SiloProcess dialled = cluster.Silos.Single(silo => silo != cluster.HomeOf(job));
        string token = await new TokenStore(new Hosting.Storage.PostgresDatabase(cluster.Database.Url)).CreateAsync("lender", Role.Worker);
        await using var worker = new InProcessWorker(dialled, token, "lender", InProcessWorker.Honest);

        // This kind names operands, which come from the driver through the silo that was dialled.
        await Waiting.UntilAsync(() => worker.Kinds.ContainsKey("norm-equations"));
        await Waiting.UntilAsync(async () => ItemsOf("lender", (await owner.GetAsync("/api/workers")).Json) > 0);
    }

    [Fact]
    public async Task A_worker_on_another_network_needs_only_to_dial_out_to_do_its_share()
    {
        using var network = new TwoNamespaces();
        using SiloProcess silo = network.StartSilo(0, "--http-address", "0.0.0.0", "--invite", InvitationFile, "--invite-trusted");
        string[] atSilo = ["--server", InvitationFile, "--data", silo.DataPath];
        var start = network.StartInfo(1, [DownrunConsole.Program, "work", "--server", InvitationFile, "--threads", "3", "--json"]);
        (start.Environment["DOWNRUN_DATA"], start.Environment["no_proxy"]) = (_console.DataFolder, TwoNamespaces.AddressOf(0));
        string[] console = ["env", $"no_proxy={TwoNamespaces.AddressOf(0)}", DownrunConsole.Program];
        int proofs = 0;

        // It has three of the four threads. On a busy machine it may rightly be passed over in one proof, so there are more if need be.
        await Waiting.UntilAsync(async () => await ShareOfAsync($"nextprime({++proofs}*7^700)") >= 0.4);

        async Task<double> ShareOfAsync(string number)
        {
            using var worker = new RunningProcess(start);
            await worker.WaitForErrorLineAsync($"working for https://{TwoNamespaces.AddressOf(0)}:");
            Assert.Equal("", network.Run(1, [Tool.Require("ss"), "--no-header", "--listening", "--tcp", "--udp"]).Output);
            JsonElement proof = network.Run(0, [.. console, "prove", number, "--method", "ecpp", "--json", .. atSilo]).Json();
            Assert.Equal("prime", proof.Text("verdict"));
            worker.Signal("TERM");
            double lent = (await worker.WaitForExitAsync()).Json().GetProperty("coreSeconds").GetDouble();
            JsonElement status = network.Run(0, [.. console, "status", proof.Text("id"), "--json", .. atSilo]).Json();
            return lent / status.GetProperty("coreSeconds").GetDouble();
        }
    }

    private static int ItemsOf(string name, JsonElement list) =>
        list.GetProperty("workers").EnumerateArray().Where(worker => worker.Text("name") == name).Sum(
            worker => worker.Number("itemsFinished"));

    private SiloProcess StartSilo() => new("--invite", InvitationFile, "--data", _console.DataFolder);

    private RunningProcess Work(string name) => _console.Start("work", "--server", "team.json", "--threads", "1", "--name", name, "--json");

    private async Task<int> ItemsOfAsync(string name)
    {
        using HttpClient http = Invitation.Read(InvitationFile).ForConsole(null, new DataFolder(_console.DataFolder)).CreateClient();
        return ItemsOf(name, JsonElement.Parse(await http.GetStringAsync("api/workers", Waiting.Token)));
    }
}
