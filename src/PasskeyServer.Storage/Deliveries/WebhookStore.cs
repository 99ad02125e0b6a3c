using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <param name="NextRetryAt">The earliest of its refused events.</param>
internal sealed record WebhookStatus(WebhookRow Row, long Backlog, DateTime? NextRetryAt);

/// <summary>Webhooks, as an administrator sees and changes them. Only an administrator makes them, so they are few.</summary>
internal sealed class WebhookStore(Database database)
{
    public Task<WebhookRow?> FindAsync(Guid id) => database.ReadAsync(db => db.Webhooks.SingleOrDefaultAsync(w => w.Id == id));

    /// <param name="id">None for all of them.</param>
    public Task<List<WebhookStatus>> ListAsync(Guid? id = null) => database.ReadAsync(async db =>
    {
        List<WebhookStatus> found = [];
        foreach (var hook in await db.Webhooks.Where(w => id == null || w.Id == id).ToListAsync())
        {
            var nextRetry = await db.RetriesOf(hook, db.Events).MinAsync(r => (DateTime?)r.NextTryAt);
            found.Add(new WebhookStatus(hook, await db.CountBacklogAsync(hook, db.Events), nextRetry));
        }

        return found;
    });

    /// <summary>It starts after its own record.</summary>
    public Task<WriteResult> AddAsync(Authority by, WebhookRow hook, EventRow record) => database.WriteAsync(by, async db =>
    {
        db.Events.Add(record);
        await db.SaveChangesAsync();
        var stragglers = await db.ListMissingEventIdsAsync(below: record.Id);
        var position = stragglers is [] ? record.Id : stragglers.Min() - 1;
        db.Webhooks.Add(hook with { Position = position, StartId = record.Id, Stragglers = [.. stragglers] });
        return WriteResult.Done;
    });

    /// <summary>Changes a webhook under its lock. The record is kept if anything changed.</summary>
    /// <param name="retryAt">When whatever waits after a failure is tried again. None leaves it waiting.</param>
    public async Task<WriteResult> ChangeAsync(
        Authority by, Guid id, Func<WebhookRow, WebhookRow> change, EventRow? record, DateTime? retryAt = null)
    {
        var result = await database.WriteAsync(by, async db =>
        {
            if (await db.Webhooks.Where(w => w.Id == id).ExecuteUpdateAsync(set => set.SetProperty(w => w.Paused, w => w.Paused)) == 0)
            {
                return WriteResult.NotFound;
            }

            var old = await db.Webhooks.SingleAsync(w => w.Id == id);
            var hook = change(old);
            db.Events.AddRange(record is not null && hook != old ? [record] : []);
            db.Webhooks.Update(retryAt is null ? hook : hook with { HeldUntil = null, Failures = 0 });
            if (retryAt is { } now)
            {
                await db.Retries.Where(r => r.WebhookId == id).ExecuteUpdateAsync(set => set.SetProperty(r => r.NextTryAt, now));
            }

            return WriteResult.Done;
        });
        await database.ForgetFarewellsAsync();
        return result;
    }

    public async Task<WriteResult> DeleteAsync(Authority by, Guid id, EventRow record)
    {
        var result = await database.WriteAsync(by, async db =>
        {
            db.Events.Add(record);
            return await db.Webhooks.Where(w => w.Id == id).ExecuteDeleteAsync() == 1 ? WriteResult.Done : WriteResult.NotFound;
        });
        await database.ForgetFarewellsAsync();
        return result;
    }
}
