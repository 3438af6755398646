using System.Diagnostics;
using System.Text.RegularExpressions;
using Downrun.Grains.Tests.Support;
using Downrun.Hosting.Tokens;
using Downrun.Silo.Tests.Support;
using k8s.Models;

namespace Downrun.Silo.Tests;

/// <summary>The files in <c>deploy</c>, against the programs as they are.</summary>
[Trait("Category", "Thorough")]
public sealed partial class DeploymentTests(TeamSilo team) : IClassFixture<TeamSilo>
{
    private static readonly string Folder = Path.Combine(Repository.Root, "deploy");

    [Fact]
    public async Task A_worker_started_as_its_Deployment_says_works_through_a_proxy_and_the_silo_has_every_monitored_metric()
    {
        var objects = Manifests.Parse(File.ReadAllText(Path.Combine(Folder, "k8s", "workers.yaml"))).ToList();
        V1PodTemplateSpec pod = objects.OfType<V1Deployment>().Single().Spec.Template;
        V1NetworkPolicyPeer admitted = objects.OfType<V1NetworkPolicy>().Single().Spec.Ingress.Single().FromProperty.Single();
        Assert.Equal(pod.Metadata.Labels, admitted.PodSelector.MatchLabels);

        using var proxy = new Nginx(team.Silo.HttpPort);
        using var console = new DownrunConsole();
        await proxy.UntilReadyAsync();
        console.Variables["DOWNRUN_TOKEN"] = (await team.Silo.ClientAsync("pods", Role.TrustedWorker)).Token;
        IEnumerable<string> arguments = pod.Spec.Containers.Single().Args
            .Select(argument => argument.Replace("http://downrun:8080", proxy.WorkersUrl).Replace("/data", console.DataFolder));
        using RunningProcess worker = console.Start([.. arguments, "--threads", "1"]);
        await worker.WaitForErrorLineAsync("working for");
        string id = await team.Alice.StartAsync(SamplePrimes.Endless);
        await Waiting.UntilAsync(async () =>
            (await team.Viewer.GetAsync("/api/workers")).Json.GetProperty("workers")[0].Number("itemsFinished") > 0);

        string monitoring = string.Concat(Directory.GetFiles(Path.Combine(Folder, "monitoring")).Select(File.ReadAllText));
        string[] missing = [.. MetricName().Matches(monitoring).Select(name => name.Value).Distinct()];
        Assert.Contains("downrun_worker_core_seconds", missing);
        await Waiting.UntilAsync(async () =>
        {
            await Task.Delay(TimeSpan.FromSeconds(0.5), Waiting.Token);
            string metrics = (await team.Viewer.GetAsync("/metrics")).Body;
            return !missing.Except(MetricName().Matches(metrics).Select(name => name.Value)).Any();
        });
        await team.Alice.StateAfterAsync(id, "cancel");
    }

    [Theory]
    [InlineData("bash", "downrun wo", "work")]
    [InlineData("bash", "downrun prove 7 --format p", "pari primo")]
    [InlineData("bash", "downrun verify ", "")]
    [InlineData("bash", "downrun-silo --invite-", "--invite-host --invite-trusted")]
    [InlineData("zsh", "downrun work --ex", "--exit-when-idle")]
    public void A_shell_completes_what_the_program_knows(string shell, string line, string expected)
    {
        string[] words = line.Split(' ');
        string script = $$"""
            source '{{Path.Combine(Folder, "completion", "downrun.sh")}}'
            COMP_LINE='{{line}}' COMP_POINT={{line.Length}} COMP_CWORD={{words.Length - 1}}
            COMP_WORDS=({{string.Join(' ', words.Select(word => $"'{word}'"))}})
            {{(shell == "zsh" ? "setopt ksh_arrays" : "")}}
            _downrun_complete
            echo "${COMPREPLY[@]}"
            """;
        var start = new ProcessStartInfo(Tool.Require(shell), ["-c", script]);
        string program = words[0] == "downrun" ? DownrunConsole.Program : SiloProcess.Program;
        start.Environment["PATH"] = $"{Path.GetDirectoryName(program)}{Path.PathSeparator}{start.Environment["PATH"]}";
        Assert.Equal(expected, Tool.Run(start).Output.Trim());
    }

    [GeneratedRegex(@"downrun_\w+")]
    private static partial Regex MetricName();
}
