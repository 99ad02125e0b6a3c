using Microsoft.Extensions.Options;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Ceremonies;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Domain.Users;
using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Features.Account;
using PasskeyServer.Features.Admin;
using PasskeyServer.Features.Apps;
using PasskeyServer.Features.Branding;
using PasskeyServer.Features.Checkup;
using PasskeyServer.Features.CruxRoutes;
using PasskeyServer.Features.Enrollments;
using PasskeyServer.Features.FrontEnd;
using PasskeyServer.Features.Gate;
using PasskeyServer.Features.Login;
using PasskeyServer.Features.OpenId;
using PasskeyServer.Features.Registration;
using PasskeyServer.Features.Sessions;
using PasskeyServer.Features.Status;
using PasskeyServer.Features.Strays;
using PasskeyServer.Features.Upkeep;
using PasskeyServer.Features.Webhooks;
using PasskeyServer.Features.WellKnown;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Hosting;

/// <summary>Every part of the server, and every route.</summary>
internal static class ServerApp
{
    /// <summary>Puts the server together. Nothing is opened or contacted until it starts.</summary>
    public static WebApplication Build(WebApplicationBuilder builder, IOptionsMonitor<ServerSettings> settings)
    {
        builder.AddFrontEnd();
        builder.Services
            .AddSingleton(settings)
            .AddStorage(settings.CurrentValue.Storage)
            .AddHostedService<StartChecks>()
            .AddKeys()
            .AddApi()
            .AddBranding()
            .AddWebAuthn()
            .AddCeremonies()
            .AddSessions()
            .AddUsers()
            .AddRegistration()
            .AddLogin()
            .AddConsoleLogin()
            .AddSessionRoutes()
            .AddGate()
            .AddAccounts()
            .AddEnrollments()
            .AddAdmin()
            .AddApps()
            .AddAppRoutes()
            .AddOpenId()
            .AddDeliveries()
            .AddWebhooks()
            .AddCruxRoutes();

        var app = builder.Build();
        app.UseHosting();
        app.UseApi();
        app.UseStrayRequests();

        app.MapRegistration();
        app.MapLogin();
        app.MapConsoleLogin();
        app.MapSessions();
        app.MapGate();
        app.MapKeys();
        app.MapAccount();
        app.MapPasskeys();
        app.MapEnrollments();
        app.MapAdmin();
        app.MapCheckup();
        app.MapApps();
        app.MapOpenId();
        app.MapWebhooks();
        app.MapWellKnown();
        app.MapCruxRoutes();
        app.MapStatus();
        app.MapBranding();
        app.MapFrontEnd();
        return app;
    }
}
