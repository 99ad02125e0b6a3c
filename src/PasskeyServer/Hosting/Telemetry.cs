using System.Reflection;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;

namespace PasskeyServer.Hosting;

/// <summary>OpenTelemetry metrics. Unless somebody will read them, nothing is measured and the libraries are never loaded.</summary>
internal static class Telemetry
{
    /// <summary>Whether the standard variables ask for metrics over OTLP.</summary>
    public static bool WantsOtlp(IReadOnlyDictionary<string, string> environment)
    {
        string Value(string key) => environment.GetValueOrDefault(key, "").Trim().ToLowerInvariant();

        return Value("OTEL_SDK_DISABLED") != "true" && Value("OTEL_METRICS_EXPORTER") switch
        {
            "" => Value("OTEL_EXPORTER_OTLP_ENDPOINT").Length > 0 || Value("OTEL_EXPORTER_OTLP_METRICS_ENDPOINT").Length > 0,
            var exporters => exporters.Split(',', StringSplitOptions.TrimEntries).Contains("otlp"),
        };
    }

    public static void AddTelemetry(this WebApplicationBuilder builder, LiveSettings settings)
    {
        var (prometheus, otlp) = (settings.CurrentValue.Hosting.MetricsListen is not null, WantsOtlp(settings.Sources.Environment));
        if (prometheus || otlp)
        {
            Exporters.Add(builder, settings, prometheus, otlp);
        }
    }

    public static void UseTelemetry(this WebApplication app, HostingSettings hosting)
    {
        if (hosting.MetricsListen is { } address)
        {
            // By the port of the connection, which no header can change. That port serves nothing else.
            app.MapWhen(context => context.Connection.LocalPort == address.Port, Exporters.ServeMetrics);
        }

        if (app.Services.GetService<CeremonyMetrics>() is { } ceremonies)
        {
            app.Use(ceremonies.MeasureAsync);
        }
    }

    /// <summary>The exporter reads its variables as it is made, which would otherwise be deep inside the host's start.</summary>
    public static void StartTelemetry(this WebApplication app)
    {
        if (app.Services.GetService<CeremonyMetrics>() is not null)
        {
            Exporters.Start(app.Services);
        }
    }

    // A class of its own, since compiling a method loads every assembly that it names.
    private static class Exporters
    {
        public static void Add(WebApplicationBuilder builder, LiveSettings settings, bool prometheus, bool otlp)
        {
            builder.Configuration.AddInMemoryCollection(
                settings.Sources.Environment.Where(entry => entry.Key.StartsWith("OTEL_", StringComparison.Ordinal))!);
            builder.Services.AddSingleton<CeremonyMetrics>();
            var version = typeof(Telemetry).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;
            builder.Services.AddOpenTelemetry()
                .ConfigureResource(
                    resource => resource.AddService("passkey-server", serviceVersion: version).AddEnvironmentVariableDetector())
                .WithMetrics(metrics =>
                {
                    metrics.AddMeter(CeremonyMetrics.MeterName, "Microsoft.AspNetCore.Hosting", "Microsoft.AspNetCore.Server.Kestrel");
                    metrics.AddMeter(DeliveryMetrics.MeterName, "System.Runtime");
                    if (settings.CurrentValue.Hosting.RealmsDir is not null)
                    {
                        // Past the usual 2,000 series, which a hundred realms reach, new ones would lose all their labels.
                        metrics.AddView(instrument =>
                            instrument is { Name: "http.server.request.duration" } or { Meter.Name: CeremonyMetrics.MeterName }
                                ? new MetricStreamConfiguration { CardinalityLimit = 20_000 }
                                : null);
                    }

                    if (prometheus)
                    {
                        metrics.AddPrometheusExporter(exporter => exporter.ScrapeResponseCacheDurationMilliseconds = 0);
                    }

                    if (otlp)
                    {
                        metrics.AddOtlpExporter();
                    }
                });
        }

        public static void Start(IServiceProvider services)
        {
            try
            {
                services.GetRequiredService<MeterProvider>();
            }
            catch (Exception fault)
                when (fault is ArgumentException or FormatException or NotSupportedException or InvalidOperationException)
            {
                // The library's message may quote a header, which holds a key.
                throw new StartupException(
                    "The OTEL_ variables cannot be used. Write the endpoint as http://host:4317, and the headers as name=value,name=value.",
                    ExitCodes.Usage);
            }
        }

        public static void ServeMetrics(IApplicationBuilder branch)
        {
            branch.UseOpenTelemetryPrometheusScrapingEndpoint(context => context.Request.Path == "/metrics");
            branch.Run(context => Results.NotFound().ExecuteAsync(context));
        }
    }
}
