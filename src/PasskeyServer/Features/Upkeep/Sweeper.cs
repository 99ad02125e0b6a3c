using Microsoft.Extensions.Options;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Upkeep;

/// <summary>Frees the room of what has expired. Nothing waits for it to stop working: every read checks expiry for itself.</summary>
internal sealed partial class Sweeper(
    SweepStore store,
    AppStore apps,
    InterruptedDeletions deletions,
    EarlierInvitations invitations,
    JobFailureStore failures,
    KeyRotation keys,
    IOptionsMonitor<ServerSettings> settings,
    TimeProvider clock,
    ILogger<Sweeper> logger) : BackgroundService
{
    /// <summary>A spent ceremony is kept this long past its expiry, so that an instance whose clock is behind still refuses it.</summary>
    public static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(10);

    /// <summary>An erasure's own scrub gives way to a long reader, and may have been another process's. This one makes up for it.</summary>
    public static readonly TimeSpan ScrubInterval = TimeSpan.FromMinutes(10);

    private DateTime _nextScrub;

    public async Task SweepAsync(CancellationToken stopping)
    {
        try
        {
            await DeleteExpiredAsync(new Call(Actors.Command, clock.Now(), settings.CurrentValue), stopping);
            await ScrubIfDueAsync();
            await failures.ClearAsync(BackgroundJob.Sweep);
        }
        catch (Exception fault) when (!stopping.IsCancellationRequested)
        {
            await failures.RecordAsync(BackgroundJob.Sweep, clock.Now(), CauseOf(fault));
            throw;
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMinutes(1), clock);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            try
            {
                await SweepAsync(stoppingToken);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                LogFailed(logger, CauseOf(fault));
            }
        }
    }

    private static string CauseOf(Exception fault) => (Database.FaultBehind(fault) ?? fault).Message;

    private async Task DeleteExpiredAsync(Call call, CancellationToken stopping)
    {
        await invitations.CheckAsync();
        await deletions.FinishAsync(call.Now, stopping);
        await apps.FinishNarrowingAsync(id: null, call.Now, stopping);
        await store.SweepCeremoniesAsync(call.Now - ClockSkew, stopping);
        await store.SweepSessionsAsync(call.Now, stopping);
        await store.SweepEnrollmentsAsync(call.Now, stopping);
        // Late, so that a device which still polls is told that its code has expired.
        await store.SweepAppsAsync(call.Now - ClockSkew, stopping);
        await store.SweepEventsAsync(call.Now - call.Settings.Storage.AuditRetention, stopping);
        await store.TrimEventsAsync(stopping);
        await store.SweepMailingsAsync(call.Now, stopping);
        await store.SweepWebhookSecretsAsync(call.Now, stopping);
        await keys.RemoveRetiredAsync(call);
    }

    private async Task ScrubIfDueAsync()
    {
        if (clock.Now() < _nextScrub)
        {
            return;
        }

        if (await store.ScrubAsync())
        {
            _nextScrub = clock.Now() + ScrubInterval;
            await failures.ClearAsync(BackgroundJob.Scrub);
        }
        else
        {
            await failures.RecordAsync(BackgroundJob.Scrub, clock.Now(), "SQLite's write-ahead log could not be emptied.");
        }
    }

    [LoggerMessage(LogLevel.Warning, "Expired rows could not be swept, which will be tried again in a minute: {Cause}")]
    private static partial void LogFailed(ILogger logger, string cause);
}
