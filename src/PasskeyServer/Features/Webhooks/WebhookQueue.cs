using PasskeyServer.Contracts;
using PasskeyServer.Domain.Audit;
using PasskeyServer.Domain.Deliveries;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Webhooks;

/// <summary>Walks each webhook along the audit trail, one event at a time, in turns that are saved as they end.</summary>
internal sealed partial class WebhookQueue(
    WebhookTurnStore turns,
    EventHorizon horizon,
    WebhookSender sender,
    WebhookGauges gauges,
    DeliveryMetrics metrics,
    TimeProvider clock,
    ILogger<WebhookQueue> logger) : IDeliveryQueue
{
    private const string Kind = "webhook";

    // No try begins later in a turn, so the last one ends well within the lease.
    private static readonly TimeSpan s_turn = TimeSpan.FromSeconds(2);

    private long _horizon;

    public async Task<IReadOnlyList<string>?> FindDueAsync()
    {
        var inUse = await turns.AnyAsync();
        await gauges.RefreshAsync(inUse);
        if (!inUse)
        {
            return null;
        }

        Volatile.Write(ref _horizon, await horizon.AdvanceAsync());
        return (await turns.ListDueAsync(_horizon, clock.Now())).ConvertAll(id => id.ToString());
    }

    public async Task DeliverAsync(string receiver, CancellationToken stopping)
    {
        var (id, newFirst) = (Guid.Parse(receiver), false);
        for (var start = clock.Now(); !stopping.IsCancellationRequested; start = clock.Now())
        {
            if (await turns.TakeAsync(id, Volatile.Read(ref _horizon), start, start + Courier.Lease, newFirst) is not { } turn)
            {
                return;
            }

            // Retries and new events alternate, so that many refused events do not keep other users' waiting.
            newFirst = turn.Batch is [{ Retry: not null }, ..];
            try
            {
                // The first is always begun, or a slow database would allow no progress at all.
                while (turn.Done < turn.Batch.Count && (turn.Done == 0 || clock.Now() < start + s_turn) && await StepAsync(turn, stopping))
                {
                    stopping.ThrowIfCancellationRequested();
                }
            }
            finally
            {
                await turns.EndAsync(turn);
            }
        }
    }

    /// <summary>Deals with the turn's next event. False if that ends the turn.</summary>
    private async Task<bool> StepAsync(WebhookTurn turn, CancellationToken stopping)
    {
        var (eventId, retry) = turn.Batch[turn.Done];
        if (await turns.ReadAsync(turn, eventId) is not (var hook, var row, var externalId, var userWaitsUntil) parcel)
        {
            return false;
        }

        if (row is null || !hook.Wants(row.Type))
        {
            turn.Done++;
            return true;
        }

        var (receiver, userId) = (hook.Id.ToString(), row.UserId ?? Guid.Empty);
        if (retry is null && userWaitsUntil is { } until)
        {
            turn.PutAside.Add(new RetryRow(hook.Id, eventId, userId, until));
            turn.Done++;
            return true;
        }

        turn.PassedErasure |= row.Type == EventTypes.UserDeleted;
        var what = AuditTrail.ToWire(row) with { Username = parcel.Username, ActorName = parcel.ActorName };
        var attempt = await sender.SendAsync(hook, what, externalId, stopping);
        var now = clock.Now();
        metrics.Count(Kind, receiver, attempt);
        if (attempt.Delivered)
        {
            turn.Succeed(now);
            return true;
        }

        LogFailed(logger, receiver, eventId, attempt.Cause);
        if (turn.Fail(retry ?? new RetryRow(hook.Id, eventId, userId, now), attempt, now))
        {
            metrics.CountGivenUp(Kind, receiver, 1);
            LogGivenUp(logger, receiver, eventId, row.Type);
        }

        return false;
    }

    [LoggerMessage(LogLevel.Warning, "The webhook {Webhook} failed to deliver event {Event}: {Cause:l}")]
    private static partial void LogFailed(ILogger logger, string webhook, long @event, string? cause);

    [LoggerMessage(LogLevel.Error, "The webhook {Webhook} gave up event {Event} ({Type}), which its receiver kept refusing")]
    private static partial void LogGivenUp(ILogger logger, string webhook, long @event, string type);
}
