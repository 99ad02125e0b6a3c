using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Which events a webhook has yet to get, and what becomes of them when they leave the audit trail.</summary>
internal static class Backlogs
{
    // EventTypes lies in a project that this one does not know.
    public const string UserDeleted = "user_deleted";

    public static async Task<long> NewestEventIdAsync(this PasskeyDb db) => await db.Events.MaxAsync(e => (long?)e.Id) ?? 0;

    /// <summary>Those of these events that it wants, and has not come to.</summary>
    public static IQueryable<EventRow> AheadOf(this IQueryable<EventRow> events, WebhookRow hook)
    {
        var ahead = events.WantedBy(hook).Where(e => e.Id > hook.Position);
        return hook.Position < hook.StartId ? ahead.Where(e => e.Id > hook.StartId || hook.Stragglers.Contains(e.Id)) : ahead;
    }

    public static async Task<long> CountBacklogAsync(this PasskeyDb db, WebhookRow hook) =>
        await db.Events.AheadOf(hook).LongCountAsync() + await db.RetriesOf(hook).LongCountAsync();

    public static IQueryable<RetryRow> RetriesOf(this PasskeyDb db, WebhookRow hook)
    {
        var wanted = db.Events.WantedBy(hook);
        return db.Retries.Where(r => r.WebhookId == hook.Id && wanted.Any(e => e.Id == r.EventId));
    }

    /// <summary>Deletes a batch of old events, and counts against each webhook those that it never got.</summary>
    public static async Task ExpireAsync(this PasskeyDb db, List<long> ids)
    {
        // The lock keeps two instances from counting the same events.
        await db.Webhooks.ExecuteUpdateAsync(set => set.SetProperty(w => w.Expired, w => w.Expired));
        var events = db.Events.Where(e => EF.Parameter(ids).Contains(e.Id));
        foreach (var hook in await db.Webhooks.ToListAsync())
        {
            // From the events' side, since a webhook may have far more retries than a batch has events.
            var retried = events.WantedBy(hook).Where(e => db.Retries.Any(r => r.WebhookId == hook.Id && r.EventId == e.Id));
            if (await events.AheadOf(hook).CountAsync() + await retried.CountAsync() is > 0 and var lost)
            {
                await db.Webhooks.Where(w => w.Id == hook.Id)
                    .ExecuteUpdateAsync(set => set.SetProperty(w => w.Expired, w => w.Expired + lost));
            }
        }

        await events.ExecuteDeleteAsync();
    }

    /// <summary>Keeps the external id of a user who is being erased, if a webhook is to hear of that.</summary>
    public static async Task KeepFarewellAsync(this PasskeyDb db, Guid userId, string? externalId)
    {
        await db.Farewells.Where(f => f.UserId == userId).ExecuteDeleteAsync();
        if (externalId is not null && (await db.Webhooks.ToListAsync()).Exists(hook => hook.Wants(UserDeleted)))
        {
            db.Farewells.Add(new FarewellRow(userId, externalId));
        }
    }

    /// <summary>Forgets the external ids of the erasures that no webhook waits for.</summary>
    public static async Task ForgetFarewellsAsync(this Database database)
    {
        if (!await database.ReadAsync(db => db.Farewells.AnyAsync()))
        {
            return;
        }

        var forgotAny = false;
        while (await database.ReadAsync(async db => await (await SettledFarewellsAsync(db)).Select(f => f.UserId)
            .Take(SweepStore.BatchSize).ToListAsync()) is [_, ..] batch)
        {
            await database.ChangeAsync(async db =>
                await (await SettledFarewellsAsync(db)).Where(f => batch.Contains(f.UserId)).ExecuteDeleteAsync());
            forgotAny = true;
        }

        await (forgotAny ? database.ScrubAsync() : Task.CompletedTask);
    }

    private static async Task<IQueryable<FarewellRow>> SettledFarewellsAsync(PasskeyDb db)
    {
        var waiting = (await db.Webhooks.ToListAsync()).Where(hook => hook.Wants(UserDeleted)).ToList();
        var (passed, ids) = (waiting.Min(hook => (long?)hook.Position) ?? long.MaxValue, waiting.ConvertAll(hook => hook.Id));
        var owed = db.Events.Where(e => e.Id > passed || db.Retries.Any(r => ids.Contains(r.WebhookId) && r.EventId == e.Id));
        return db.Farewells.Where(f => !owed.Any(e => e.UserId == f.UserId));
    }

    // Joining the type to '' keeps the planner on the primary key.
    private static IQueryable<EventRow> WantedBy(this IQueryable<EventRow> events, WebhookRow hook) =>
        hook.Types is [] ? events : events.Where(e => hook.Types.Contains(e.Type + ""));
}
