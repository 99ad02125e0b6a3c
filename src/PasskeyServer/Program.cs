using Microsoft.Extensions.Options;
using PasskeyServer.Account;
using PasskeyServer.Admin;
using PasskeyServer.Ceremonies;
using PasskeyServer.Commands;
using PasskeyServer.CruxRoutes;
using PasskeyServer.Enrollments;
using PasskeyServer.FrontEnd;
using PasskeyServer.Hosting;
using PasskeyServer.Http;
using PasskeyServer.Keys;
using PasskeyServer.Login;
using PasskeyServer.Registration;
using PasskeyServer.Sessions;
using PasskeyServer.Settings;
using PasskeyServer.Upkeep;
using PasskeyServer.WebAuthn;
using PasskeyServer.WellKnown;

namespace PasskeyServer;

internal static class Program
{
    public static Task<int> Main(string[] args) => CommandLine.RunAsync(args);

    /// <summary>Puts the server together. Nothing is opened or contacted until it starts.</summary>
    public static WebApplication BuildServer(WebApplicationBuilder builder, IOptionsMonitor<ServerSettings> settings)
    {
        builder.AddFrontEnd();
        builder.Services
            .AddSingleton(settings)
            .AddStorage(settings.CurrentValue.Storage)
            .AddHostedService<StartChecks>()
            .AddKeys()
            .AddApi()
            .AddWebAuthn()
            .AddCeremonies()
            .AddSessions()
            .AddAccounts()
            .AddEnrollments()
            .AddAdmin()
            .AddCruxRoutes();

        var app = builder.Build();
        app.UseHosting();
        app.UseApi();

        app.MapRegistration();
        app.MapLogin();
        app.MapSessions();
        app.MapKeys();
        app.MapAccount();
        app.MapPasskeys();
        app.MapEnrollments();
        app.MapAdmin();
        app.MapWellKnown();
        app.MapCruxRoutes();
        app.MapStatus();
        app.MapFrontEnd();
        return app;
    }
}
