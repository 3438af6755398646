using System.Text;
using System.Text.RegularExpressions;
using k8s.Models;

namespace Downrun.Silo.Tests.Support;

/// <summary>
/// Does a kubelet's part for a pod's one container: its arguments, variables and volumes, with a temporary folder for a root.
/// </summary>
internal sealed class LoopbackPod : IDisposable
{
    private readonly TemporaryFolder _root = new();
    private readonly Manifests _manifests;

    public LoopbackPod(Manifests manifests, V1PodSpec pod)
    {
        _manifests = manifests;
        Container = Assert.Single(pod.Containers);
        Variables = (Container.Env ?? []).ToDictionary(variable => variable.Name, ValueOf);
        Arguments = [.. Container.Args.Select(Expand)];
        foreach (V1VolumeMount mount in Container.VolumeMounts)
        {
            string path = Directory.CreateDirectory(_root.Path + mount.MountPath).FullName;
            if (pod.Volumes.SingleOrDefault(volume => volume.Name == mount.Name)?.Secret is { } secret)
            {
                foreach (V1KeyToPath item in secret.Items)
                {
                    File.WriteAllBytes(Path.Combine(path, item.Path), manifests.Secret(secret.SecretName)[item.Key]);
                }
            }
        }
    }

    public V1Container Container { get; }

    public Dictionary<string, string> Variables { get; }

    public string[] Arguments { get; }

    public string PathOf(string path) => _root.Path + path;

    public void Dispose() => _root.Dispose();

    private string Expand(string argument)
    {
        string expanded = Regex.Replace(argument, @"\$\((\w+)\)", reference => Variables[reference.Groups[1].Value]);
        return expanded.Replace("=/", $"={_root.Path}/", StringComparison.Ordinal);
    }

    private string ValueOf(V1EnvVar variable) => variable.ValueFrom switch
    {
        null => variable.Value is ['/', ..] path ? _root.Path + path : variable.Value,
        { FieldRef.FieldPath: "status.podIP" } => "127.0.0.1",
        { ResourceFieldRef.Resource: "requests.cpu" } => $"{Math.Ceiling(Container.Resources.Requests["cpu"].ToDecimal())}",
        { SecretKeyRef.Name: "downrun-token" } => "",
        { SecretKeyRef: { } secret } => Encoding.UTF8.GetString(_manifests.Secret(secret.Name)[secret.Key]),
        _ => throw new NotSupportedException(variable.Name),
    };
}
