using System.Net;
using Serilog.Events;

namespace PasskeyServer.Platform.Settings;

internal sealed record HostingSettings
{
    public required IReadOnlyList<ListenAddress> Listen { get; init; }

    /// <summary>Present exactly when an address is HTTPS.</summary>
    public required TlsCertificate? Certificate { get; init; }

    public required IReadOnlyList<IPNetwork> TrustedProxies { get; init; }

    public required ListenAddress? MetricsListen { get; init; }

    /// <summary>Every address that the server listens on.</summary>
    public IEnumerable<ListenAddress> Endpoints => MetricsListen is null ? Listen : [.. Listen, MetricsListen];

    /// <summary>An absolute path. None if realms are off, and in a realm's own settings.</summary>
    public string? RealmsDir { get; init; }

    public required LogEventLevel LogLevel { get; init; }

    /// <summary>Zero means that the providers are read only at start.</summary>
    public required TimeSpan ProviderRefresh { get; init; }
}
