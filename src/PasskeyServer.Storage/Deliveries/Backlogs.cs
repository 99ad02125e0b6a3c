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

    public static async Task<long> CountBacklogAsync(this PasskeyDb db, WebhookRow hook, IQueryable<EventRow> among) =>
        await among.AheadOf(hook).LongCountAsync() + await db.RetriesOf(hook, among).LongCountAsync();

    public static IQueryable<RetryRow> RetriesOf(this PasskeyDb db, WebhookRow hook, IQueryable<EventRow> among)
    {
        var wanted = among.WantedBy(hook);
        return db.Retries.Where(r => r.WebhookId == hook.Id && wanted.Any(e => e.Id == r.EventId));
    }

    /// <summary>Deletes old events, and counts against each webhook those that it never got. Gives the number deleted.</summary>
    public static async Task<int> ExpireAsync(this PasskeyDb db, IQueryable<EventRow> old)
    {
        if (await old.Select(e => e.Id).ToListAsync() is not [_, ..] ids)
        {
            return 0;
        }

        // The lock keeps two instances from counting the same events.
        await db.Webhooks.ExecuteUpdateAsync(set => set.SetProperty(w => w.Expired, w => w.Expired));
        var events = db.Events.Where(e => ids.Contains(e.Id));
        foreach (var hook in await db.Webhooks.ToListAsync())
        {
            var lost = await db.CountBacklogAsync(hook, events);
            await db.Webhooks.Where(w => w.Id == hook.Id).ExecuteUpdateAsync(set => set.SetProperty(w => w.Expired, w => w.Expired + lost));
        }

        return await events.ExecuteDeleteAsync();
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

        var forgotten = 0;
        await database.ChangeAsync(async db =>
        {
            var waiting = (await db.Webhooks.ToListAsync()).Where(hook => hook.Wants(UserDeleted)).ToList();
            var (passed, ids) = (waiting.Min(hook => (long?)hook.Position) ?? long.MaxValue, waiting.ConvertAll(hook => hook.Id));
            var owed = db.Events.Where(e => e.Id > passed || db.Retries.Any(r => ids.Contains(r.WebhookId) && r.EventId == e.Id));
            forgotten = await db.Farewells.Where(f => !owed.Any(e => e.UserId == f.UserId)).ExecuteDeleteAsync();
        });
        await (forgotten > 0 ? database.ScrubAsync() : Task.CompletedTask);
    }

    // Joining the type to '' keeps the planner on the primary key.
    private static IQueryable<EventRow> WantedBy(this IQueryable<EventRow> events, WebhookRow hook) =>
        hook.Types is [] ? events : events.Where(e => hook.Types.Contains(e.Type + ""));
}
