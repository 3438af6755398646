using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using k8s;
using k8s.Models;

namespace Downrun.Silo.Tests.Support;

/// <summary>
/// What <c>deploy/k8s</c> would give a cluster: the rendered kustomization, the client's Job, the Ingress and the secrets.
/// </summary>
internal sealed class Manifests : IDisposable
{
    private static readonly string Source = Path.Combine(Repository.Root, "deploy", "k8s");

    private readonly TemporaryFolder _folder = new();

    public Manifests()
    {
        Objects = [.. Parse(Kustomize()), .. Parse(PrintSecrets()), .. Read("prove-job.yaml"), .. Read("ingress.yaml")];

        static IEnumerable<IKubernetesObject<V1ObjectMeta>> Read(string name) => Parse(File.ReadAllText(Path.Combine(Source, name)));
    }

    public IKubernetesObject<V1ObjectMeta>[] Objects { get; }

    /// <summary>Fails on any field that the API's models lack.</summary>
    public static IEnumerable<IKubernetesObject<V1ObjectMeta>> Parse(string yaml) =>
        KubernetesYaml.LoadAllFromString(yaml, strict: true).Cast<IKubernetesObject<V1ObjectMeta>>();

    public T One<T>() => Assert.Single(Objects.OfType<T>());

    public IDictionary<string, byte[]> Secret(string name) => Objects.OfType<V1Secret>().Single(secret => secret.Name() == name).Data;

    public string PrintSecrets() => Output(new ProcessStartInfo(Tool.Require("bash"), [Path.Combine(Source, "secrets.sh"), _folder.Path])
    {
        Environment = { ["DOWNRUN_SILO"] = SiloProcess.StartInfo().FileName },
    });

    public void Dispose() => _folder.Dispose();

    private static string Output(ProcessStartInfo start)
    {
        ToolResult result = Tool.Run(start);
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output;
    }

    /// <summary>
    /// Some builds of kubectl ask the server for its version before any command, so it is given one of ours that refuses.
    /// </summary>
    private string Kustomize()
    {
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        File.WriteAllText(_folder.Combine("kubeconfig"), $$$"""
            apiVersion: v1
            kind: Config
            clusters: [{name: none, cluster: {server: "http://{{{closed.LocalEndPoint}}}"}}]
            contexts: [{name: none, context: {cluster: none}}]
            current-context: none
            """);
        var start = new ProcessStartInfo(Tool.Require("kubectl"), ["kustomize", Source]);
        start.Environment["KUBECONFIG"] = _folder.Combine("kubeconfig");
        return Output(start);
    }
}
