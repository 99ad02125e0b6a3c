using System.Diagnostics;

namespace PasskeyServer.TestSupport;

/// <summary>Real nginx on loopback, with a certificate for <c>*.example.test</c> that nothing else trusts.</summary>
internal sealed class Nginx : IDisposable
{
    private readonly Workplace _place = new();
    private Process? _process;

    public int Port { get; } = Machine.FreePort();

    /// <param name="servers">Blocks that listen on 443, with their certificate in <c>/etc/ssl/app.crt</c> and <c>app.key</c>.</param>
    public void Start(string servers)
    {
        var program = Machine.FindProgram("nginx") ?? "/usr/sbin/nginx";
        if (!File.Exists(program))
        {
            Machine.Lacks("nginx is not installed. tests/run installs it.");
        }

        Https.WriteCertificate(_place);
        _place.Write("nginx.conf", $$"""
            daemon off;
            master_process off;
            pid nginx.pid;
            events {}
            http {
                access_log off;
                client_body_temp_path body;
                proxy_temp_path proxy;
                fastcgi_temp_path fastcgi;
                uwsgi_temp_path uwsgi;
                scgi_temp_path scgi;
                {{servers.Replace("listen 443", $"listen 127.0.0.1:{Port}").Replace("/etc/ssl", _place.Folder)}}
            }
            """);
        _process = Process.Start(program, ["-p", _place.Folder, "-c", _place["nginx.conf"], "-e", _place["error.log"]]);
    }

    /// <summary>Waits until nginx answers.</summary>
    public async Task<ApiClient> ClientAsync(string host)
    {
        var client = Https.Client($"https://{host}:{Port}", _place["app.crt"]);
        await Eventually.TrueAsync(client.AnswersAsync, () => File.ReadAllText(_place["error.log"]));
        return client;
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _place.Dispose();
    }
}
