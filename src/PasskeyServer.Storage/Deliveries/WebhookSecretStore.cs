using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Replaces webhooks' signing secrets, and keeps the old ones while they still sign.</summary>
internal sealed class WebhookSecretStore(Database database)
{
    /// <summary>Newest first.</summary>
    public Task<List<byte[]>> ListOldAsync(Guid webhookId, DateTime now) => database.ReadAsync(db => db.OldWebhookSecrets
        .Where(s => s.WebhookId == webhookId && s.ExpiresAt > now).OrderByDescending(s => s.ExpiresAt).Select(s => s.Secret).ToListAsync());

    /// <param name="oldExpiresAt">Until when the secret that it replaces signs too.</param>
    public Task<WriteResult> RotateAsync(Authority by, Guid id, byte[] secret, DateTime oldExpiresAt, EventRow record) =>
        database.WriteAsync(by, async db =>
        {
            if (await db.LockWebhookAsync(id) is not { } hook)
            {
                return WriteResult.NotFound;
            }

            var old = db.OldWebhookSecrets.Where(s => s.WebhookId == id);
            await old.Where(s => s.ExpiresAt <= record.Time).ExecuteDeleteAsync();
            if (await old.CountAsync() >= OldWebhookSecretRow.MaxPerWebhook)
            {
                return WriteResult.TooManySecrets;
            }

            db.AddRange(new OldWebhookSecretRow(id, hook.Secret, oldExpiresAt), record);
            db.Webhooks.Update(hook with { Secret = secret, OldSecretExpiresAt = oldExpiresAt });
            return await db.RunAsync(Authors.Replace(by, id));
        });

    /// <summary>The record is kept if there were any.</summary>
    public Task<WriteResult> RevokeOldAsync(Authority by, Guid id, EventRow record) => database.WriteAsync(by, async db =>
    {
        if (await db.LockWebhookAsync(id) is not { } hook)
        {
            return WriteResult.NotFound;
        }

        await db.OldWebhookSecrets.Where(s => s.WebhookId == id).ExecuteDeleteAsync();
        db.Events.AddRange(hook.OldSecretExpiresAt > record.Time ? [record] : []);
        db.Webhooks.Update(hook with { OldSecretExpiresAt = null });
        return WriteResult.Done;
    });
}
