using System.Collections.Concurrent;
using System.Diagnostics;

namespace PasskeyServer.TestSupport;

/// <summary>Real Caddy on loopback, with certificates from an authority of its own that nothing else trusts.</summary>
internal sealed class Caddy : IDisposable
{
    private readonly Workplace _place = new();
    private readonly ConcurrentQueue<string?> _log = new();
    private Process? _process;

    public int Port { get; } = Machine.FreePort();

    public void Start(string sites, params (string Key, string Value)[] environment)
    {
        if (Machine.FindProgram("caddy") is null)
        {
            Machine.Lacks("Caddy is not installed. tests/run installs it.");
        }

        _place.Write("Caddyfile", $$"""
            {
                admin off
                default_bind 127.0.0.1
                https_port {{Port}}
                http_port {{Machine.FreePort()}}
                local_certs
                skip_install_trust
                ocsp_stapling off
                storage file_system storage
            }
            {{sites}}
            """);
        var start = new ProcessStartInfo("caddy", ["run"]) { WorkingDirectory = _place.Folder, RedirectStandardError = true };
        foreach (var (key, value) in environment.Concat([("XDG_CONFIG_HOME", _place.Folder), ("XDG_DATA_HOME", _place.Folder)]))
        {
            start.Environment[key] = value;
        }

        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data);
        _process.BeginErrorReadLine();
    }

    /// <summary>Waits until Caddy has a certificate for the host.</summary>
    public async Task<ApiClient> ClientAsync(string host)
    {
        ApiClient Client() => Https.Client($"https://{host}:{Port}", _place["storage/pki/authorities/local/root.crt"]);

        await Eventually.TrueAsync(
            async () => Directory.Exists(_place["storage/certificates"]) && await Client().AnswersAsync(), () => string.Join('\n', _log));
        return Client();
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _place.Dispose();
    }
}
