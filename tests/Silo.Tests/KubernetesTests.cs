using System.Net;
using System.Text.RegularExpressions;
using Downrun.Silo.Startup;
using Downrun.Silo.Tests.Support;
using k8s.Models;
using YamlDotNet.Core;

namespace Downrun.Silo.Tests;

public sealed class KubernetesTests
{
    [Fact]
    public void The_check_of_manifests_refuses_a_mistyped_field()
    {
        const string Manifest = "apiVersion: apps/v1\nkind: Deployment\nspec:\n  replicas: 2\n";
        Assert.Single(Manifests.Parse(Manifest));
        Assert.ThrowsAny<YamlException>(() => Manifests.Parse(Manifest.Replace("replicas", "replica", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_manifests_fit_the_API_and_each_other()
    {
        using var manifests = new Manifests();
        V1Deployment silos = manifests.One<V1Deployment>();
        V1StatefulSet postgres = manifests.One<V1StatefulSet>();
        V1PodTemplateSpec[] pods = [silos.Spec.Template, postgres.Spec.Template, manifests.One<V1Job>().Spec.Template];
        Assert.All(
            manifests.Objects.Where(item => item is not (V1Namespace or V1PriorityClass)),
            item => Assert.Equal(manifests.One<V1Namespace>().Name(), item.Namespace()));
        Assert.Same(pods[0], Selected(silos.Spec.Selector.MatchLabels));
        Assert.Same(pods[1], Selected(postgres.Spec.Selector.MatchLabels));
        Assert.Same(pods[0], Selected(manifests.One<V1PodDisruptionBudget>().Spec.Selector.MatchLabels));
        Assert.Equal(silos.Name(), manifests.One<V2HorizontalPodAutoscaler>().Spec.ScaleTargetRef.Name);
        Assert.Equal(pods[0].Spec.Containers[0].Image, pods[2].Spec.Containers[0].Image);
        Assert.Equal(
            [SiloSettings.DefaultSiloPort, SiloSettings.DefaultGatewayPort, SiloSettings.DefaultHttpPort],
            [PortOf(pods[0], "silo"), PortOf(pods[0], "gateway"), PortOf(pods[0], "http")]);
        foreach (V1Service service in manifests.Objects.OfType<V1Service>())
        {
            Assert.All(service.Spec.Ports, port => Assert.Equal(port.Port, PortOf(Selected(service.Spec.Selector), port.TargetPort.Value)));
        }

        var allowed =
            from policy in manifests.Objects.OfType<V1NetworkPolicy>()
            from rule in policy.Spec.Ingress
            from peer in rule.FromProperty
            from port in rule.Ports
            let source = peer.PodSelector is null ? "namespace" : Selected(peer.PodSelector.MatchLabels).Spec.Containers[0].Name
            let target = Selected(policy.Spec.PodSelector.MatchLabels)
            select (source, PortOf(target, port.Port.Value));
        Assert.Equal([("namespace", 8080), ("prove", 8080), ("prove", 30000), ("silo", 5432), ("silo", 11111)], allowed.Order());
        Assert.All(pods, pod => Assert.True(pod.Spec.SecurityContext.RunAsNonRoot));

        V1PodTemplateSpec Selected(IDictionary<string, string> labels) =>
            Assert.Single(pods, pod => labels.All(pod.Metadata.Labels.Contains));

        static int PortOf(V1PodTemplateSpec pod, string name) =>
            pod.Spec.Containers[0].Ports.Single(port => port.Name == name).ContainerPort;
    }

    /// <summary>What these settings bring about is tried by <c>tests/pods/run</c>.</summary>
    [Fact]
    public void The_manifests_keep_keys_private_and_do_not_count_on_spare_room()
    {
        using var manifests = new Manifests();
        V1DeploymentSpec silos = manifests.One<V1Deployment>().Spec;
        Assert.Single(manifests.Objects.OfType<V1Secret>());
        Assert.Equal("ca.crt", Assert.Single(SecretOf(silos.Template).Items).Key);
        Assert.Equal(0b100_100_000, SecretOf(manifests.One<V1StatefulSet>().Spec.Template).DefaultMode);
        Assert.Equal(("Recreate", null), (silos.Strategy.Type, manifests.One<V1PodDisruptionBudget>().Spec.MaxUnavailable));
        V1PriorityClass priority = manifests.One<V1PriorityClass>();
        Assert.Equal((priority.Name(), true), (manifests.One<V1StatefulSet>().Spec.Template.Spec.PriorityClassName, priority.Value > 0));
        Assert.All(manifests.One<V1Ingress>().Spec.Rules.Single().Http.Paths, path => Assert.Contains(
            manifests.Objects.OfType<V1Service>().Single(service => service.Name() == path.Backend.Service.Name).Spec.Ports,
            port => port.Name == path.Backend.Service.Port.Name));

        static V1SecretVolumeSource SecretOf(V1PodTemplateSpec pod) => pod.Spec.Volumes.Single(volume => volume.Secret is not null).Secret;
    }

    [Fact]
    public void The_secrets_name_the_bundled_database_and_never_change()
    {
        using var manifests = new Manifests();
        V1StatefulSet postgres = manifests.One<V1StatefulSet>();
        Dictionary<string, V1EnvVar> variables = postgres.Spec.Template.Spec.Containers[0].Env.ToDictionary(variable => variable.Name);
        V1SecretKeySelector password = variables["POSTGRES_PASSWORD"].ValueFrom.SecretKeyRef;
        using var silo = new LoopbackPod(manifests, manifests.One<V1Deployment>().Spec.Template.Spec);
        string user = variables["POSTGRES_USER"].Value, database = variables["POSTGRES_DB"].Value;
        string secret = System.Text.Encoding.UTF8.GetString(manifests.Secret(password.Name)[password.Key]);
        Assert.Equal($"postgres://{user}:{secret}@{postgres.Spec.ServiceName}:5432/{database}", silo.Variables["DOWNRUN_CLUSTER"]);
        Assert.Equal(manifests.PrintSecrets(), manifests.PrintSecrets());
    }

    [Fact]
    [Trait("Category", "Thorough")]
    public async Task Silos_started_as_the_Deployment_says_pass_its_probes_and_prove_what_the_Job_submits()
    {
        using var manifests = new Manifests();
        using var databasePod = new LoopbackPod(manifests, manifests.One<V1StatefulSet>().Spec.Template.Spec);
        using var database = new PostgresServer(tls: databasePod.PathOf("/tls"));
        using var pod = new LoopbackPod(manifests, manifests.One<V1Deployment>().Spec.Template.Spec);

        // The service's name, which the certificate must hold, for a server on loopback.
        pod.Variables["DOWNRUN_CLUSTER"] = database.Url.Replace("127.0.0.1", "postgres", StringComparison.Ordinal)
            + "?hostaddr=127.0.0.1&sslmode=verify-full";
        string[] withOwnData = [.. pod.Arguments.Where(argument => !argument.StartsWith("--data=", StringComparison.Ordinal))];
        using var first = new SiloProcess(pod.Variables, withOwnData);
        using var second = new SiloProcess(pod.Variables, withOwnData);
        foreach (SiloProcess silo in new[] { first, second })
        {
            await silo.Process.WaitForErrorLineAsync("Ready on .* with 2 threads");
            foreach (V1Probe probe in new[] { pod.Container.StartupProbe, pod.Container.LivenessProbe, pod.Container.ReadinessProbe })
            {
                Assert.Equal(("http", HttpStatusCode.OK), (probe.HttpGet.Port.Value, (await silo.RequestAsync(probe.HttpGet.Path)).Status));
            }
        }

        using var job = new LoopbackPod(manifests, manifests.One<V1Job>().Spec.Template.Spec);
        using var console = new DownrunConsole();
        V1Service service = manifests.Objects.OfType<V1Service>().Single(service => service.Spec.Ports.Any(port => port.Name == "gateway"));
        string server = $"http://{service.Name()}:{service.Spec.Ports.Single(port => port.Name == "http").Port}";
        string[] arguments = [.. job.Arguments.Select(argument => argument.Replace(server, first.Url(""), StringComparison.Ordinal))];
        console.Variables[Assert.Single(job.Variables).Key] = second.OwnerToken;
        Assert.NotEqual(job.Arguments, arguments);
        string id = console.Run(arguments).Json().Text("id");
        Assert.Equal(0, console.Run(["watch", id, .. arguments[^2..]]).ExitCode);

        // Each silo gets the other's load over their TLS connection.
        Assert.Equal(HttpStatusCode.Unauthorized, (await new ApiClient(first.Url(""), null).GetAsync("/")).Status);
        async Task<int> CountMetersAsync() => Regex.Count((await first.RequestAsync("/")).Body, "<meter");
        await Grains.Tests.Support.Waiting.UntilAsync(async () => await CountMetersAsync() == 2);
        console.Write("proof.json", (await second.RequestAsync($"/certificates/{id}/json")).Body);
        Assert.Equal(0, console.Run("verify", "proof.json", "--number", arguments[1]).ExitCode);
    }
}
