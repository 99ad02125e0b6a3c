using System.Collections.Concurrent;
using System.Globalization;
using System.Threading.Channels;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using PasskeyServer.Commands;
using PasskeyServer.Hosting;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;
using PasskeyServer.Variables.Providers;
using Serilog.Core;
using Serilog.Events;

namespace PasskeyServer.TestSupport;

public enum Store
{
    Sqlite,
    Postgres,
}

/// <summary>The whole server in this process, on a loopback port, with a database of its own and a fake clock.</summary>
internal sealed class TestServer : IAsyncDisposable, ILogEventSink
{
    public const string AdminKey = "an-admin-key-for-tests-0123456789abcdef";

    private static readonly ConcurrentDictionary<Store, Lazy<Task<TestServer>>> s_shared = new();
    private static readonly string[] s_databaseVariables = ["database_url", "secret_key"];

    private readonly ConcurrentQueue<string> _log = new();
    private readonly Channel<string> _unread = Channel.CreateUnbounded<string>();
    private readonly Dictionary<string, string> _environment = [];
    private readonly string? _databaseUrl;
    private WebApplication? _app;
    private LiveSettings? _settings;

    private TestServer(string? databaseUrl, DateTimeOffset now) => (_databaseUrl, Api, Clock) = (databaseUrl, new ApiClient(Url), new(now));

    /// <summary>With no trailing slash, so that it is also the origin.</summary>
    public string Url { get; } = $"http://localhost:{Machine.FreePort()}";

    /// <summary>The current folder of the server and its commands, with <c>data/</c> in it.</summary>
    public string Folder { get; } = Directory.CreateTempSubdirectory("passkey-server-").FullName;

    /// <summary>Starts at the real time by default, so that other libraries find its tokens valid.</summary>
    public FakeTimeProvider Clock { get; }

    public ApiClient Api { get; }

    public ApiClient Admin => Api.WithBearer(AdminKey);

    public IServiceProvider Services => _app!.Services;

    public Database Database => Services.GetRequiredService<Database>();

    /// <summary>Everything logged so far, with every property.</summary>
    public string Log => string.Join('\n', _log);

    /// <summary>One server for all tests that change neither its clock nor its settings. Do not dispose it.</summary>
    public static Task<TestServer> SharedAsync(Store store = Store.Sqlite) => s_shared.GetOrAdd(store, _ => new(async () =>
    {
        // Many of its tests rename their users.
        var server = await StartAsync(store, ("editable_names", "all"));
        AppDomain.CurrentDomain.ProcessExit += (_, _) => Directory.Delete(server.Folder, recursive: true);
        return server;
    })).Value;

    /// <param name="variables">By their plain names. Unless they say otherwise, rate limits are off and the admin key is set.</param>
    public static async Task<TestServer> StartAsync(Store store = Store.Sqlite, params (string Name, string Value)[] variables)
    {
        var server = Create(store == Store.Postgres ? await MigratedDatabases.CopyPostgresAsync() : null, now: null, variables);
        try
        {
            if (store == Store.Sqlite && !variables.Any(variable => variable.Name is "data_dir" or "database_url"))
            {
                await MigratedDatabases.CopySqliteToAsync(Path.Combine(server.Folder, "data"));
            }

            await server.RestartAsync();
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    /// <summary>Not yet started: for running commands first.</summary>
    public static Task<TestServer> CreateAsync(Store store = Store.Sqlite, params (string Name, string Value)[] variables) =>
        CreateAsync(store, now: null, variables);

    /// <param name="now">Where the clock starts, since it cannot be set back.</param>
    public static async Task<TestServer> CreateAsync(Store store, DateTimeOffset? now, params (string Name, string Value)[] variables) =>
        Create(store == Store.Postgres ? await PostgresServer.CreateDatabaseAsync() : null, now, variables);

    private static TestServer Create(string? databaseUrl, DateTimeOffset? now, (string Name, string Value)[] variables)
    {
        var server = new TestServer(databaseUrl, now ?? DateTimeOffset.UtcNow);
        server.Set(("listen", server.Url), ("rate_limit_per_minute", "0"), ("admin_api_key", AdminKey), ("provider_refresh", "0"));
        if (databaseUrl is not null)
        {
            // Many tests share two busy cores: the short waits of production would fail them by chance.
            server.Set(
                ("database_url", $"{databaseUrl}?timeout=60&command_timeout=60"),
                ("secret_key", "a-secret-key-for-tests-0123456789abcdef"));
        }

        server.Set([.. variables]);
        return server;
    }

    /// <summary>The value of a variable that has been set.</summary>
    public string Get(string name) => _environment[EnvironmentProvider.KeyOf(name)];

    /// <summary>Counts from the next start, command or <see cref="Change"/>. A null value unsets the variable.</summary>
    public void Set(params (string Name, string? Value)[] variables)
    {
        foreach (var (name, value) in variables)
        {
            _environment.Remove(EnvironmentProvider.KeyOf(name));
            if (value is not null)
            {
                _environment[EnvironmentProvider.KeyOf(name)] = value;
            }
        }
    }

    /// <summary>The variables of a further instance of this server, on the same database and at the same public URL.</summary>
    public (string Name, string Value)[] ForAnotherInstance() =>
    [
        ("public_url", Url), ("data_dir", Path.Combine(Folder, "data")),
        .. _databaseUrl is null ? [] : s_databaseVariables.Select(name => (name, _environment[EnvironmentProvider.KeyOf(name)])),
    ];

    /// <summary>Changes variables while the server runs.</summary>
    public void Change(params (string Name, string? Value)[] variables)
    {
        Set(variables);
        Xunit.Assert.Empty(_settings!.Reload().Problems);
    }

    public async Task RestartAsync()
    {
        await StopAsync();
        _settings = LiveSettings.Load(_environment, Folder);
        var builder = ServerHost.CreateBuilder(_settings);
        builder.Services.AddSingleton(LogOutput.None).AddSingleton<ILogEventSink>(new Unowned(this)).AddSingleton<TimeProvider>(Clock);
        _app = ServerApp.Build(builder, _settings);
        await _app.StartAsync();
    }

    public async Task StopAsync()
    {
        if (_app is { } app)
        {
            _app = null;
            await app.StopAsync();
            await app.DisposeAsync();
        }
    }

    /// <summary>Runs a command with this server's variables, folder and clock, whether or not the server is running.</summary>
    public async Task<(int ExitCode, string Output, string Error)> RunAsync(params string[] arguments)
    {
        StringWriter output = new(), error = new();
        var exitCode = await CommandLine.RunAsync(arguments, new CommandContext(_environment, Folder, output, error) { Clock = Clock });
        return (exitCode, output.ToString(), error.ToString());
    }

    /// <summary>Waits for the next line of the log that holds this text, after those that earlier waits have passed.</summary>
    public async Task LoggedAsync(string text)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        await _unread.Reader.ReadAllAsync(patience.Token).FirstAsync(line => line.Contains(text, StringComparison.Ordinal));
    }

    public void Emit(LogEvent logEvent)
    {
        var message = logEvent.RenderMessage(CultureInfo.InvariantCulture);
        var line = $"{logEvent.Level} {message} {string.Join(' ', logEvent.Properties)} {logEvent.Exception}";
        _log.Enqueue(line);
        _unread.Writer.TryWrite(line);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        Directory.Delete(Folder, recursive: true);
        if (_databaseUrl is not null)
        {
            await PostgresServer.DropDatabaseAsync(_databaseUrl);
        }
    }

    // Serilog disposes its sinks, and the server must outlive a restart.
    private sealed class Unowned(ILogEventSink sink) : ILogEventSink
    {
        public void Emit(LogEvent logEvent) => sink.Emit(logEvent);
    }
}
