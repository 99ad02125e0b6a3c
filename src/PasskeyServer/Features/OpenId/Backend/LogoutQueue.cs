using System.Diagnostics.Metrics;
using Microsoft.Extensions.Options;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Backend;

/// <summary>Tells apps of the sessions that have ended. One app's logouts need no order.</summary>
internal sealed partial class LogoutQueue(
    LogoutStore store,
    LogoutTokens tokens,
    Courier courier,
    DeliveryMetrics metrics,
    IOptionsMonitor<ServerSettings> settings,
    TimeProvider clock,
    ILogger<LogoutQueue> logger) : IDeliveryQueue
{
    private const string Kind = "logout";

    private readonly Gauge<long> _backlog =
        metrics.Meter.CreateGauge<long>("passkey.logout.backlog", "{logout}", "Back-channel logouts that apps have yet to get.");

    public async Task<IReadOnlyList<string>?> FindDueAsync()
    {
        var (expected, pending) = await store.SurveyAsync();
        _backlog.Record(pending, metrics.Labels);
        return pending > 0 ? await store.ListDueAppsAsync(clock.Now()) : expected ? [] : null;
    }

    public async Task DeliverAsync(string receiver, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested
            && await store.TakeAsync(receiver, clock.Now(), clock.Now() + Courier.Lease) is var (row, target))
        {
            if (target is null)
            {
                await store.RemoveAsync(row);
                continue;
            }

            using var form = new FormUrlEncodedContent([new("logout_token", await tokens.MakeAsync(row, target.IdTokenAlg, Now()))]);
            var attempt = await courier.PostAsync(target.Uri, form, [], stopping);
            metrics.Count(Kind, receiver, attempt);
            await (attempt.Delivered ? store.RemoveAsync(row) : PostponeAsync(row, attempt));
        }
    }

    private Call Now() => new(Actors.Command, clock.Now(), settings.CurrentValue);

    private async Task PostponeAsync(LogoutRow row, Attempt attempt)
    {
        var call = Now();
        TimeSpan WaitAfter(int failures) => Backoff.ForMessage(failures, attempt);
        LogFailed(logger, row.AppId, attempt.Cause);
        var lost = await store.PostponeAsync(row, attempt.HoldsReceiver, call.Now, WaitAfter, Backoff.MaxTries, count =>
            call.Event(EventTypes.LogoutGivenUp, userId: null, detail: $"{row.AppId}: {count}", outcome: ErrorCodes.Unavailable));
        if (lost > 0)
        {
            metrics.CountGivenUp(Kind, row.AppId, lost);
            LogGivenUp(logger, lost, row.AppId);
        }
    }

    [LoggerMessage(LogLevel.Warning, "A back-channel logout to the app {App} failed: {Cause:l}")]
    private static partial void LogFailed(ILogger logger, string app, string? cause);

    [LoggerMessage(LogLevel.Error, "Gave up {Count} back-channel logouts to the app {App}. Its own sessions may live on.")]
    private static partial void LogGivenUp(ILogger logger, int count, string app);
}
