using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>
/// Moves the times of a webhook's retries, one batch at a time. No event may fall due before an earlier one of its user, even between two
/// batches. So retries are brought forward oldest first, and postponed newest first. Work of several batches holds the webhook's lease.
/// </summary>
internal static class RetrySchedule
{
    /// <returns>The event id to go on from, or null when all are done.</returns>
    public static async Task<long?> BringForwardAsync(this PasskeyDb db, Guid webhookId, DateTime to, long from)
    {
        var rows = db.Retries.Where(r => r.WebhookId == webhookId && r.EventId >= from);
        var next = await rows.OrderBy(r => r.EventId).FirstAfterBatchAsync();
        await MoveAsync(next is null ? rows : rows.Where(r => r.EventId < next), to);
        return next;
    }

    /// <summary>Makes the events of a failed one's user wait as long as it does.</summary>
    /// <returns>The event id to go on from, or null when all are done.</returns>
    public static async Task<long?> PostponeAsync(this PasskeyDb db, RetryRow failed, long from)
    {
        var rows = db.Retries.Where(r => r.WebhookId == failed.WebhookId && r.UserId == failed.UserId && r.EventId <= from);
        var next = await rows.OrderByDescending(r => r.EventId).FirstAfterBatchAsync();
        await MoveAsync(next is null ? rows : rows.Where(r => r.EventId > next), failed.NextTryAt);
        return next;
    }

    public static Task<long?> FirstAfterBatchAsync(this IOrderedQueryable<RetryRow> rows) =>
        rows.Select(r => (long?)r.EventId).Skip(SweepStore.BatchSize).FirstOrDefaultAsync();

    private static Task<int> MoveAsync(IQueryable<RetryRow> rows, DateTime to) =>
        rows.ExecuteUpdateAsync(set => set.SetProperty(r => r.NextTryAt, to));
}
