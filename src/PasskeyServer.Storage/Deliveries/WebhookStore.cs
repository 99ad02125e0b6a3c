using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <param name="NextRetryAt">The earliest of its refused events.</param>
internal sealed record WebhookStatus(WebhookRow Row, long Backlog, DateTime? NextRetryAt);

/// <summary>Webhooks, as an administrator sees and changes them. Only an administrator makes them, so they are few.</summary>
internal sealed class WebhookStore(Database database)
{
    // Time for hundreds of thousands of retries. Any that are left after it are tried when they fall due.
    private static readonly TimeSpan s_reschedulingLease = TimeSpan.FromMinutes(2);

    public Task<WebhookRow?> FindAsync(Guid id) => database.ReadAsync(db => db.Webhooks.SingleOrDefaultAsync(w => w.Id == id));

    /// <param name="id">None for all of them.</param>
    public Task<List<WebhookStatus>> ListAsync(Guid? id = null) => database.ReadAsync(async db =>
    {
        List<WebhookStatus> found = [];
        foreach (var hook in await db.Webhooks.Where(w => id == null || w.Id == id).ToListAsync())
        {
            var nextRetry = await db.RetriesOf(hook).MinAsync(r => (DateTime?)r.NextTryAt);
            found.Add(new WebhookStatus(hook, await db.CountBacklogAsync(hook), nextRetry));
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
        return await db.RunAsync(Authors.Record(by, hook.Id));
    });

    /// <summary>Changes a webhook under its lock. The record is kept if anything changed.</summary>
    /// <param name="change">It gives null to refuse the change, whose result is then <see cref="WriteResult.NotFound"/>.</param>
    /// <param name="retryAt">When whatever waits after a failure is tried again. None leaves it waiting.</param>
    public async Task<WriteResult> ChangeAsync(
        Authority by, Guid id, Func<WebhookRow, WebhookRow?> change, EventRow? record, DateTime? retryAt = null)
    {
        var lease = Guid.NewGuid();
        long? rest = null;
        var result = await database.WriteAsync(by, async db =>
        {
            if (await db.LockWebhookAsync(id) is not { } old || change(old) is not { } hook)
            {
                return WriteResult.NotFound;
            }

            db.Events.AddRange(record is not null && hook != old ? [record] : []);
            if (retryAt is { } now)
            {
                hook = hook with { HeldUntil = null, Failures = 0 };
                rest = await db.BringForwardAsync(id, now, from: 0);
                hook = rest is null ? hook : hook with { Lease = lease, LeasedUntil = now + s_reschedulingLease };
            }

            db.Webhooks.Update(hook);
            return await db.RunAsync(hook.Url == old.Url ? [] : Authors.Record(by, id));
        });
        while (result == WriteResult.Done && rest is { } from)
        {
            await database.ChangeAsync(async db =>
            {
                rest = await db.HoldsLeaseAsync(id, lease) ? await db.BringForwardAsync(id, retryAt!.Value, from) : null;
                await (rest is null ? db.ReleaseLeaseAsync(id, lease) : Task.CompletedTask);
            });
        }

        await database.ForgetFarewellsAsync();
        return result;
    }

    /// <summary>Many retries take several transactions. The first checks the authority and pauses it, and the last deletes it.</summary>
    public async Task<WriteResult> DeleteAsync(Authority by, Guid id, EventRow record)
    {
        var isDeleted = false;
        async Task<WriteResult> DeleteBatchAsync(PasskeyDb db)
        {
            var hook = db.Webhooks.Where(w => w.Id == id);
            if (await hook.ExecuteUpdateAsync(set => set.SetProperty(w => w.Paused, true)) == 0)
            {
                return WriteResult.NotFound;
            }

            var retries = db.Retries.Where(r => r.WebhookId == id);
            var next = await retries.OrderBy(r => r.EventId).FirstAfterBatchAsync() ?? long.MaxValue;
            await retries.Where(r => r.EventId < next).ExecuteDeleteAsync();
            isDeleted = next == long.MaxValue && await hook.ExecuteDeleteAsync() == 1;
            db.Events.AddRange(isDeleted ? [record] : []);
            return WriteResult.Done;
        }

        var result = await database.WriteAsync(by, DeleteBatchAsync);
        while (result == WriteResult.Done && !isDeleted)
        {
            result = await database.WriteAsync(DeleteBatchAsync);
        }

        await database.ForgetFarewellsAsync();
        return result;
    }
}
