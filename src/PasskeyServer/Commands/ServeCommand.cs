using System.CommandLine;
using System.Net.Sockets;
using Microsoft.AspNetCore.Connections;
using PasskeyServer.Hosting;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;

namespace PasskeyServer.Commands;

internal static partial class ServeCommand
{
    public const string Name = "serve";

    public static Command Create(CommandContext context)
    {
        var command = new Command(Name, "Run the server.");
        command.SetAction((arguments, cancellation) =>
        {
            context.RefuseRealm(arguments, "One server serves every realm.");
            return ServeAsync(new LiveSettings(context.Sources(arguments)), context.IsTerminal ? context.Out : null, cancellation);
        });
        return command;
    }

    private static async Task ServeAsync(LiveSettings settings, TextWriter? terminal, CancellationToken cancellation)
    {
        var builder = ServerHost.CreateBuilder(settings);
        builder.Services.AddHostedService<SettingsRefresher>();
        await using var app = ServerApp.Build(builder, settings);
        app.StartTelemetry();
        RehearseRoutes(app);
        try
        {
            await app.StartAsync(cancellation);
        }
        catch (Exception fault)
            when (fault is SocketException or IOException { InnerException: AddressInUseException or AggregateException })
        {
            throw new StartupException(
                $"Cannot listen on {string.Join(", ", settings.CurrentValue.Hosting.Endpoints)}: " +
                $"{fault.GetBaseException().Message.TrimEnd('.')}.\n" +
                "Stop the program that has the port, or choose another address with PASSKEY_VARIABLE_LISTEN.",
                ExitCodes.Failed);
        }
        finally
        {
            // Unless the host knows that it is stopping, it logs each background service that it then cancels as a crash.
            if (!app.Lifetime.ApplicationStarted.IsCancellationRequested)
            {
                app.Lifetime.StopApplication();
            }
        }

        var log = app.Services.GetRequiredService<ILoggerFactory>().CreateLogger(ServerLog.Announcements);
        var addresses = string.Join(", ", app.Urls);
        var registration = settings.CurrentValue.Access.Registration.Describe();
        LogRegistration(log, registration);
        LogReady(log, settings.CurrentValue.WebAuthn.PublicUrl, addresses);
        await new FirstRun(log).AnnounceAsync(app.Services, terminal);
        await app.WaitForShutdownAsync(cancellation);
    }

    // The first request builds the routes, and most of that is loading their code. Another core does it while the database opens.
    private static void RehearseRoutes(IEndpointRouteBuilder routes)
    {
        var sources = routes.DataSources.ToList();
        _ = Task.Run(() => sources.Sum(source => source.Endpoints.Count));
    }

    [LoggerMessage(LogLevel.Information, "{Registration:l}")]
    private static partial void LogRegistration(ILogger log, string registration);

    [LoggerMessage(LogLevel.Information, "Ready. Open {PublicUrl:l} (listening on {Listen:l})")]
    private static partial void LogReady(ILogger log, string publicUrl, string listen);
}
