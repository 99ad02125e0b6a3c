using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Hosting.Realms;

/// <summary>One realm's life: its server starts when it is first needed, and stops after its last request.</summary>
/// <param name="start">Gives none if the server could not start.</param>
internal sealed class Realm(LiveSettings settings, Func<LiveSettings, Task<RealmServer?>> start, TimeProvider clock)
{
    /// <summary>After a start that failed, so that a flood of requests is no flood of starts.</summary>
    public static readonly TimeSpan Pause = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan s_longestDrain = TimeSpan.FromSeconds(30);

    private readonly Lock _lock = new();
    private readonly TaskCompletionSource _drained = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task<RealmServer?>? _server;
    private DateTimeOffset _retryAt;
    private int _requests;
    private bool _retired;

    public LiveSettings Settings => settings;

    public string Name { get; } = settings.CurrentValue.Realm!;

    /// <summary>None before its start has succeeded.</summary>
    public RealmServer? Running => _server is { IsCompletedSuccessfully: true } started ? started.Result : null;

    /// <summary>Those that wait for the start count too.</summary>
    public int Requests => _requests;

    /// <summary>False once it is retired. Otherwise the caller must <see cref="Leave"/>.</summary>
    public bool TryEnter()
    {
        lock (_lock)
        {
            _requests += _retired ? 0 : 1;
            return !_retired;
        }
    }

    public void Leave()
    {
        lock (_lock)
        {
            if (--_requests == 0 && _retired)
            {
                _drained.TrySetResult();
            }
        }
    }

    /// <summary>For a caller that has entered. Callers share a start. None if it has failed.</summary>
    public Task<RealmServer?> ServerAsync()
    {
        lock (_lock)
        {
            if (_server is null || (_server.IsCompleted && Running is null && clock.GetUtcNow() >= _retryAt))
            {
                // Or its timers would hold on to the first request, and its jobs would log that request's trace.
                using var detached = ExecutionContext.SuppressFlow();
                _server = Task.Run(StartAsync);
            }

            return _server;
        }
    }

    public async Task RetireAsync()
    {
        lock (_lock)
        {
            _retired = true;
            if (_requests == 0)
            {
                _drained.TrySetResult();
            }
        }

        await _drained.Task.WaitAsync(s_longestDrain).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_server is not null && await _server is { } server)
        {
            await server.DisposeAsync();
        }
    }

    private async Task<RealmServer?> StartAsync()
    {
        var server = await start(settings);
        lock (_lock)
        {
            _retryAt = clock.GetUtcNow() + Pause;
        }

        return server;
    }
}
