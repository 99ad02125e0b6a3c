using Microsoft.Extensions.DependencyInjection.Extensions;
using PasskeyServer.Hosting.Realms;
using PasskeyServer.Platform.Settings;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Extensions.Logging;
using Serilog.Formatting;
using Serilog.Formatting.Compact;

namespace PasskeyServer.Hosting;

/// <summary>Where the log is written. Register one to replace the console; any <see cref="ILogEventSink"/> service gets it too.</summary>
internal sealed record LogOutput(TextWriter Writer, bool Json, LogEventLevel LeastLevel = LogEventLevel.Verbose)
{
    public static readonly LogOutput None = new(TextWriter.Null, Json: false, LevelAlias.Off);

    /// <summary>Readable on a terminal, JSON for whatever collects it otherwise.</summary>
    public static LogOutput StandardOutput() =>
        new(new StreamWriter(Console.OpenStandardOutput(), bufferSize: 32 * 1024), Json: Console.IsOutputRedirected);
}

internal static class ServerLog
{
    /// <summary>The source of the few lines that are written at every <c>log_level</c>, such as the address to open.</summary>
    public const string Announcements = "PasskeyServer.Announcements";

    public static void AddServerLog(this IServiceCollection services, LiveSettings settings)
    {
        services.TryAddSingleton(_ => LogOutput.StandardOutput());
        services.AddLog(provider => Create(provider, settings));
    }

    /// <summary>Every answer asks the factory for a logger by name. The framework's keeps them, and Serilog's makes each anew.</summary>
    public static IServiceCollection AddLog(this IServiceCollection services, Func<IServiceProvider, Serilog.ILogger> log) => services
        .AddSingleton(log)
        .AddSingleton<ILoggerFactory>(
            provider => new LoggerFactory([new SerilogLoggerProvider(provider.GetRequiredService<Serilog.ILogger>())]));

    private static Logger Create(IServiceProvider services, LiveSettings settings)
    {
        var log = new LoggerConfiguration();
        LoggingLevelSwitch ours = new(), libraries = new();
        void Follow(ServerSettings current, string? name)
        {
            ours.MinimumLevel = current.Hosting.LogLevel;
            // Below warnings, libraries log raw URLs, headers and SQL.
            libraries.MinimumLevel = ours.MinimumLevel > LogEventLevel.Warning ? ours.MinimumLevel : LogEventLevel.Warning;
        }

        Follow(settings.CurrentValue, null);
        settings.OnChange(Follow);

        log.MinimumLevel.ControlledBy(ours)
            .MinimumLevel.Override(Announcements, LogEventLevel.Information)
            .MinimumLevel.Override("Microsoft", libraries)
            .MinimumLevel.Override("System", libraries)
            .MinimumLevel.Override("Npgsql", libraries)
            // While this source is on at any level, every line of a request carries its raw path.
            .MinimumLevel.Override("Microsoft.AspNetCore.Hosting.Diagnostics", LevelAlias.Off)
            // The command line reports a failed start itself, in plain words.
            .Filter.ByExcluding(entry => entry.MessageTemplate.Text == "Hosting failed to start")
            .ReadFrom.Services(services);

        if (settings.CurrentValue.Hosting.RealmsDir is not null)
        {
            log.Enrich.WithProperty(RealmLog.Property, RealmFolder.DefaultName);
        }
        else if (settings.CurrentValue.Realm is { } realm)
        {
            log.Enrich.With(new RealmLog(realm));
        }

        var output = services.GetRequiredService<LogOutput>();
        if (output != LogOutput.None)
        {
            ITextFormatter formatter = output.Json ? new RenderedCompactJsonFormatter() : new TerminalFormatter();
            log.WriteTo.Sink(new BackgroundSink(output.Writer, formatter), output.LeastLevel);
        }

        return log.CreateLogger();
    }
}
