using System.Diagnostics;

namespace PasskeyServer.TestSupport;

/// <summary>Real Traefik on loopback, with a certificate for <c>*.example.test</c> that nothing else trusts.</summary>
internal sealed class Traefik : IDisposable
{
    private readonly Workplace _place = new();
    private Process? _process;

    /// <summary>Debian has no package of it, so tests/run does not install it.</summary>
    public static bool IsInstalled => Machine.FindProgram("traefik") is not null;

    public int Port { get; } = Machine.FreePort();

    /// <param name="files">For its file provider.</param>
    public void Start(params string[] files)
    {
        Https.WriteCertificate(_place);
        var certificate = $"tls:\n  certificates:\n    - certFile: {_place["app.crt"]}\n      keyFile: {_place["app.key"]}\n";
        foreach (var (index, file) in files.Append(certificate).Index())
        {
            _place.Write($"dynamic/{index}.yml", file);
        }

        _place.Write("traefik.log", "");
        _process = Process.Start(
            "traefik",
            [
                "--global.checkNewVersion=false", "--global.sendAnonymousUsage=false", $"--entryPoints.https.address=127.0.0.1:{Port}",
                $"--providers.file.directory={_place["dynamic"]}", $"--log.filePath={_place["traefik.log"]}",
            ]);
    }

    /// <summary>Waits until Traefik has read its files, and so has the certificate.</summary>
    public async Task<ApiClient> ClientAsync(string host)
    {
        var client = Https.Client($"https://{host}:{Port}", _place["app.crt"]);
        await Eventually.TrueAsync(
            async () => await client.AnswersAsync() && (await client.GetAsync("/health/live")).Status != 404,
            () => File.ReadAllText(_place["traefik.log"]));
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
