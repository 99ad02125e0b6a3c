using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http.Features;
using PasskeyServer.Features.FrontEnd;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Platform.Terminal;
using PasskeyServer.Storage;

namespace PasskeyServer.Hosting.Realms;

/// <summary>A whole server, with a container and a database of its own, that listens nowhere. The front hands it its requests.</summary>
internal sealed class RealmServer : IAsyncDisposable
{
    private readonly WebApplication _app;
    private readonly Socketless _host = new();
    private readonly IServiceScopeFactory _scopes;

    private RealmServer(LiveSettings settings, IServiceProvider front, Func<string, string?> ownerOf)
    {
        var builder = ServerHost.CreateBareBuilder(settings);
        builder.Services.AddSingleton<IServer>(_host).AddSingleton<IHostLifetime>(_host).AddSingleton<IStartupFilter>(_host);
        builder.Services.AddSingleton(own => new DatabaseClaim(own.GetRequiredService<Database>(), settings.CurrentValue, ownerOf));

        // All that realms share. None of it holds a user's data or a key.
        builder.Services
            .AddSingleton(front.GetRequiredService<TimeProvider>())
            .AddSingleton(front.GetRequiredService<IMeterFactory>())
            .AddSingleton(front.GetRequiredService<PageFiles>())
            .AddLog(_ => RealmLog.For(settings.CurrentValue.Realm!, front.GetRequiredService<Serilog.ILogger>()));
        _app = ServerApp.Build(builder, settings);
        _scopes = _app.Services.GetRequiredService<IServiceScopeFactory>();
    }

    public IServiceProvider Services => _app.Services;

    /// <summary>One of its background services has crashed, which would end a server of its own.</summary>
    public bool HasStopped => _app.Lifetime.ApplicationStopping.IsCancellationRequested;

    /// <param name="ownerOf">The realm that has an <c>rp_id</c>, if one has.</param>
    /// <exception cref="StartupException">It cannot start, for a reason that its operator can mend.</exception>
    public static async Task<RealmServer> StartAsync(LiveSettings settings, IServiceProvider front, Func<string, string?> ownerOf)
    {
        var server = new RealmServer(settings, front, ownerOf);
        try
        {
            await server.Services.GetRequiredService<DatabaseClaim>().RefuseAnothersAsync();
            await server._app.StartAsync();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    public Task AnswerAsync(HttpContext context)
    {
        context.Features.Set<IServiceProvidersFeature>(new RequestServicesFeature(context, _scopes));
        return _host.Pipeline!(context);
    }

    public async ValueTask DisposeAsync()
    {
        var started = _app.Lifetime.ApplicationStarted.IsCancellationRequested;
        _app.Lifetime.StopApplication();
        try
        {
            await (started ? _app.StopAsync() : Task.CompletedTask);
        }
        finally
        {
            await _app.DisposeAsync();
        }
    }

    /// <summary>Stands in for Kestrel and for the handlers of signals, which are the front's, and takes hold of the pipeline.</summary>
    private sealed class Socketless : IServer, IHostLifetime, IStartupFilter
    {
        public RequestDelegate? Pipeline { get; private set; }

        public IFeatureCollection Features { get; } = new FeatureCollection();

        public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) => app => next(app.Use(rest => Pipeline = rest));

        public Task StartAsync<TContext>(IHttpApplication<TContext> application, CancellationToken cancellationToken)
            where TContext : notnull => Task.CompletedTask;

        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public void Dispose()
        {
        }
    }
}
