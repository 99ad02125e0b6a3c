using PasskeyServer.Variables;
using Serilog.Events;

namespace PasskeyServer.Platform.Settings;

internal static class HostingBinder
{
    private const int OneDay = 24 * 60 * 60;

    /// <param name="listening">Where the server already listens. TLS files that appear later must not move its address.</param>
    public static HostingSettings Bind(Component hosting, SettingFiles files, IReadOnlyList<ListenAddress>? listening)
    {
        var listen = listening ?? BindListen(hosting, files);
        var metrics = hosting.ReadOptional("metrics_listen", ListenAddress.Parse);
        if (metrics is { Https: true } or { Port: 0 } || listen.Any(address => address.Port == metrics?.Port))
        {
            hosting.Report("metrics_listen", "Metrics need plain HTTP on a port of their own. Use http://127.0.0.1:9464, for example.");
        }

        return new HostingSettings
        {
            Listen = listen,
            Certificate = listen.Any(address => address.Https) ? BindCertificate(hosting, files) : null,
            TrustedProxies = hosting.ReadList("trusted_proxies", Parse.Network),
            MetricsListen = metrics,
            RealmsDir = hosting.ReadOptional("realms_dir", files.FullPath),
            LogLevel = hosting.Read("log_level", ParseLevel),
            ProviderRefresh = hosting.Read("provider_refresh", text => Parse.Seconds(text, 0, OneDay)),
        };
    }

    public static IReadOnlyList<ListenAddress> BindListen(Component hosting, SettingFiles files)
    {
        if (hosting.ReadList("listen", ListenAddress.Parse) is [_, ..] listen)
        {
            return listen;
        }

        return [files.Exist(hosting["certificate"], hosting["certificate_key"]) ? ListenAddress.DefaultHttps : ListenAddress.DefaultHttp];
    }

    private static TlsCertificate? BindCertificate(Component hosting, SettingFiles files)
    {
        const string Fix = "HTTPS needs it. Put yours there, make a local one with the cert command, or listen on http:// behind a proxy.";
        var certificates = hosting.Read("certificate", path => TlsCertificate.ParseCertificates(files.ReadText(path, Fix)));
        var key = hosting.Read("certificate_key", path => files.ReadText(path, Fix));
        return certificates is null || key is null ? null : hosting.Read("certificate_key", _ => TlsCertificate.WithKey(certificates, key));
    }

    private static LogEventLevel ParseLevel(string text) => text.ToLowerInvariant() switch
    {
        "trace" => LogEventLevel.Verbose,
        "info" => LogEventLevel.Information,
        "warn" => LogEventLevel.Warning,
        "critical" => LogEventLevel.Fatal,
        _ => Parse.Choice<LogEventLevel>(text),
    };
}
