using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Each of these updates a webhook's row, which locks it until the transaction ends.</summary>
internal static class WebhookLocks
{
    /// <summary>Null if there is no such webhook.</summary>
    public static async Task<WebhookRow?> LockWebhookAsync(this PasskeyDb db, Guid id)
    {
        await db.Webhooks.Where(w => w.Id == id).ExecuteUpdateAsync(set => set.SetProperty(w => w.Paused, w => w.Paused));
        return await db.Webhooks.SingleOrDefaultAsync(w => w.Id == id);
    }

    public static async Task<bool> HoldsLeaseAsync(this PasskeyDb db, Guid id, Guid? lease) =>
        await db.Leased(id, lease).ExecuteUpdateAsync(set => set.SetProperty(w => w.Lease, lease)) == 1;

    public static Task ReleaseLeaseAsync(this PasskeyDb db, Guid id, Guid? lease) => db.Leased(id, lease)
        .ExecuteUpdateAsync(set => set.SetProperty(w => w.Lease, (Guid?)null).SetProperty(w => w.LeasedUntil, (DateTime?)null));

    private static IQueryable<WebhookRow> Leased(this PasskeyDb db, Guid id, Guid? lease) =>
        db.Webhooks.Where(w => w.Id == id && w.Lease == lease);
}
