using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>
/// Remembers why an app's latest requests were refused. Anyone can cause a refusal, so they gather in memory, and cost the
/// database one short transaction for each app every few seconds at most.
/// </summary>
internal sealed partial class AppRefusals(AppRefusalStore store, TimeProvider clock, ILogger<AppRefusals> logger) : IHostedService
{
    public static readonly TimeSpan Delay = TimeSpan.FromSeconds(5);

    // These are steps of a flow that is going well.
    private static readonly string[] s_routine = ["authorization_pending", "slow_down", "login_required", "consent_required"];

    private readonly Lock _lock = new();
    private Dictionary<string, List<AppRefusalRow>> _waiting = [];
    private ITimer? _timer;
    private Task _saving = Task.CompletedTask;

    public void Note(AppRefusalRow refusal)
    {
        if (s_routine.Contains(refusal.Error))
        {
            return;
        }

        refusal = refusal with { Cause = refusal.Cause[..Math.Min(refusal.Cause.Length, AppRefusalRow.MaxCause)] };
        lock (_lock)
        {
            var rows = _waiting[refusal.AppId] = _waiting.GetValueOrDefault(refusal.AppId) ?? [];
            var alike = rows.Find(row => row with { Time = refusal.Time, Count = refusal.Count } == refusal);
            if (alike is not null || rows.Count == AppRefusalRow.MaxPerApp)
            {
                rows.Remove(alike ?? rows[0]);
            }

            rows.Add(refusal with { Count = refusal.Count + (alike?.Count ?? 0) });
            _timer ??= clock.CreateTimer(_ => SaveAsync(), state: null, Delay, Timeout.InfiniteTimeSpan);
        }
    }

    public async Task<List<AppRefusalRow>> ListAsync(string appId)
    {
        await SaveAsync();
        return await store.ListAsync(appId);
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => SaveAsync();

    private Task SaveAsync()
    {
        lock (_lock)
        {
            _timer?.Dispose();
            var (taken, earlier) = (_waiting, _saving);
            (_waiting, _timer) = ([], null);
            return _saving = Task.Run(() => WriteAsync(taken, earlier));
        }
    }

    private async Task WriteAsync(Dictionary<string, List<AppRefusalRow>> taken, Task earlier)
    {
        await earlier;
        try
        {
            foreach (var (appId, rows) in taken)
            {
                await store.AddAsync(appId, rows);
            }
        }
        catch (Exception fault)
        {
            LogUnsaved(logger, fault.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Some refused requests of apps will not be shown in the console: {Cause}")]
    private static partial void LogUnsaved(ILogger logger, string cause);
}
