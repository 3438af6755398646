using System.Diagnostics;
using System.Net.NetworkInformation;
using Downrun.Grains.Tests.Support;

namespace Downrun.Silo.Tests.Support;

/// <summary>A real reverse proxy on loopback, which serves a silo's HTTP port under a prefix, with the manual's settings.</summary>
internal sealed class Nginx : IDisposable
{
    private readonly TemporaryFolder _folder = new();
    private readonly int _port = Ports.Next();
    private readonly RunningProcess _process;

    public Nginx(int siloPort)
    {
        string program = File.Exists("/usr/sbin/nginx") ? "/usr/sbin/nginx" : Tool.Require("nginx");
        File.WriteAllText(_folder.Combine("nginx.conf"), $$"""
            daemon off; master_process off; pid nginx.pid; error_log stderr;
            events {}
            http {
              access_log off;
              client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path cgi; uwsgi_temp_path cgi; scgi_temp_path cgi;
              server {
                listen 127.0.0.1:{{_port}};
                location /downrun/ { proxy_pass http://127.0.0.1:{{siloPort}}/; proxy_http_version 1.1; client_max_body_size 64m; }
                location /workers/ {
                  proxy_pass http://127.0.0.1:{{siloPort}}/; proxy_http_version 1.1;
                  proxy_set_header Upgrade $http_upgrade; proxy_set_header Connection $http_connection;
                }
                location /strict/ { proxy_pass http://127.0.0.1:{{siloPort}}/; }
              }
            }
            """);
        _process = new RunningProcess(new ProcessStartInfo(program, ["-p", _folder.Path, "-c", "nginx.conf", "-e", "stderr"]));
    }

    public string Url => $"http://127.0.0.1:{_port}/downrun";

    /// <summary>The same silo, with nginx's own limit of 1 MB on bodies.</summary>
    public string StrictUrl => $"http://127.0.0.1:{_port}/strict";

    /// <summary>The same silo, with WebSockets passed on.</summary>
    public string WorkersUrl => $"http://127.0.0.1:{_port}/workers";

    public Task UntilReadyAsync() =>
        Waiting.UntilAsync(
            () => IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Any(listener => listener.Port == _port));

    public void Dispose()
    {
        _process.Dispose();
        _folder.Dispose();
    }
}
