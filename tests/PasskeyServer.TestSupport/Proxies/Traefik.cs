namespace PasskeyServer.TestSupport.Proxies;

internal sealed class Traefik(string program) : ProxyProcess
{
    public override string Language => "yaml";

    public override void Start(params string[] sites)
    {
        Https.WriteCertificate(Place);
        var certificate = $"tls:\n  certificates:\n    - certFile: {Place["app.crt"]}\n      keyFile: {Place["app.key"]}\n";
        foreach (var (index, file) in sites.Append(certificate).Index())
        {
            Place.Write($"dynamic/{index}.yml", file);
        }

        Run(
            program,
            "--global.checkNewVersion=false",
            "--global.sendAnonymousUsage=false",
            $"--entryPoints.https.address=127.0.0.1:{Port}",
            $"--providers.file.directory={Place["dynamic"]}");
    }

    // It answers 404 until it has read its files.
    protected override async Task<bool> ServesAsync(Func<ApiClient> client) =>
        await base.ServesAsync(client) && (await client().GetAsync("/health/live")).Status != 404;
}
