using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Hands out turns at webhooks. A turn is a lease in a row, so it holds through a pooler and ends after a crash.</summary>
internal sealed class WebhookTurnStore(Database database)
{
    public const int BatchSize = 100;

    /// <summary>In plain SQL, so that a server with no webhooks is spared EF Core's model.</summary>
    public async Task<bool> AnyAsync() => await database.QueryAsync("SELECT 1 FROM webhooks LIMIT 1", _ => true) is not [];

    /// <param name="horizon">From <see cref="EventHorizon"/>.</param>
    public Task<List<Guid>> ListDueAsync(long horizon, DateTime now) =>
        database.ReadAsync(db => Due(db, horizon, now).Select(w => w.Id).ToListAsync());

    /// <summary>None if nothing is due, or if another instance has the turn.</summary>
    /// <param name="newFirst">Whether events that have had no try yet go before the retries that are due.</param>
    public async Task<WebhookTurn?> TakeAsync(Guid id, long horizon, DateTime now, DateTime until, bool newFirst = false)
    {
        var lease = Guid.NewGuid();
        await database.ChangeAsync(db => Due(db, horizon, now).Where(w => w.Id == id)
            .ExecuteUpdateAsync(set => set.SetProperty(w => w.Lease, lease).SetProperty(w => w.LeasedUntil, until)));
        return await database.ReadAsync(async db =>
        {
            if (await db.Webhooks.SingleOrDefaultAsync(w => w.Id == id && w.Lease == lease) is not { } hook)
            {
                return null;
            }

            var retries = newFirst && hook.Position < horizon
                ? []
                : await db.Retries.Where(r => r.WebhookId == id && r.NextTryAt <= now)
                    .OrderBy(r => r.EventId).Take(BatchSize).ToListAsync();
            if (retries is not [])
            {
                return new WebhookTurn(hook, retries.ConvertAll(retry => new Errand(retry.EventId, retry)), hook.Position);
            }

            var ahead = await db.Events.AheadOf(hook).Where(e => e.Id <= horizon)
                .OrderBy(e => e.Id).Select(e => e.Id).Take(BatchSize).ToListAsync();
            var end = ahead.Count == BatchSize ? ahead[^1] : Math.Max(horizon, hook.Position);
            return new WebhookTurn(hook, ahead.ConvertAll(eventId => new Errand(eventId, null)), end);
        });
    }

    /// <summary>Asked for each event, so that an erasure, a pause or a new secret counts at once. None if the turn is over.</summary>
    public Task<Parcel?> ReadAsync(WebhookTurn turn, long eventId)
    {
        var (id, lease) = (turn.Leased.Id, turn.Leased.Lease);
        return database.ReadAsync(db =>
            (from hook in db.Webhooks
             where hook.Id == id && hook.Lease == lease && !hook.Paused
             from e in db.Events.Where(e => e.Id == eventId).DefaultIfEmpty()
             select new Parcel(
                 hook,
                 e,
                 db.Users.Where(u => u.Id == e.UserId).Max(u => u.ExternalId)
                     ?? db.Farewells.Where(f => f.UserId == e.UserId).Max(f => f.ExternalId),
                 db.Retries.Where(r => r.WebhookId == id && r.UserId == (e.UserId ?? Guid.Empty) && db.Events.Any(x => x.Id == r.EventId))
                     .OrderBy(r => r.EventId).Select(r => (DateTime?)r.NextTryAt).FirstOrDefault())
             {
                 Username = db.Users.Where(u => u.Id == e.UserId).Max(u => u.Username),
                 ActorName = db.Users.Where(u => u.Id == e.ActorId).Max(u => u.Username),
             }).SingleOrDefaultAsync());
    }

    /// <summary>Saves the results and frees the webhook, unless the lease has run out and another instance has taken it.</summary>
    public async Task EndAsync(WebhookTurn turn)
    {
        // A failure ends the turn, so there is at most one. Only if many events wait behind it does this take several transactions.
        var failed = turn.PutAside.Find(retry => retry.Tries > 0);
        for (long? rest = long.MaxValue; rest is { } from;)
        {
            await database.ChangeAsync(async db =>
            {
                var isHeld = await db.HoldsLeaseAsync(turn.Leased.Id, turn.Leased.Lease);
                rest = isHeld && failed is not null ? await db.PostponeAsync(failed, from) : null;
                if (isHeld && rest is null)
                {
                    await SaveHookAsync(db, turn);
                    await SaveRetriesAsync(db, turn);
                }
            });
        }

        await (turn.PassedErasure ? database.ForgetFarewellsAsync() : Task.CompletedTask);
    }

    private static Task<int> SaveHookAsync(PasskeyDb db, WebhookTurn turn)
    {
        var (before, after) = (turn.Leased, turn.Hook);
        var position = turn.Done == turn.Batch.Count ? turn.End : Math.Max(before.Position, turn.Batch[turn.Done].EventId - 1);
        return db.Webhooks.Where(w => w.Id == before.Id).ExecuteUpdateAsync(set => set
            .SetProperty(w => w.Lease, (Guid?)null)
            .SetProperty(w => w.LeasedUntil, (DateTime?)null)
            .SetProperty(w => w.Position, position)
            .SetProperty(w => w.Stragglers, position < before.StartId ? before.Stragglers : [])
            .SetProperty(w => w.Paused, w => w.Paused || after.Paused)
            .SetProperty(w => w.Failures, after.Failures)
            .SetProperty(w => w.RefusedEvents, after.RefusedEvents)
            .SetProperty(w => w.HeldUntil, after.HeldUntil)
            .SetProperty(w => w.LastSuccessAt, after.LastSuccessAt)
            .SetProperty(w => w.LastFailureAt, after.LastFailureAt)
            .SetProperty(w => w.LastFailureCause, after.LastFailureCause)
            .SetProperty(w => w.LastFailureStatus, after.LastFailureStatus)
            .SetProperty(w => w.GivenUp, after.GivenUp));
    }

    private static async Task SaveRetriesAsync(PasskeyDb db, WebhookTurn turn)
    {
        var retries = db.Retries.Where(r => r.WebhookId == turn.Leased.Id);
        if (turn.Batch.Take(turn.Done).Where(errand => errand.Retry is not null).Select(errand => errand.EventId).ToList() is [_, ..] done)
        {
            await retries.Where(r => done.Contains(r.EventId)).ExecuteDeleteAsync();
        }

        // An administrator may have ended a user's wait since the turn read it.
        foreach (var ofUser in turn.PutAside.GroupBy(retry => retry.UserId))
        {
            var until = await retries.Where(r => r.UserId == ofUser.Key).OrderByDescending(r => r.EventId)
                .Select(r => (DateTime?)r.NextTryAt).FirstOrDefaultAsync();
            db.Retries.AddRange(ofUser.Select(r => r with { NextTryAt = until ?? r.NextTryAt }));
        }
    }

    private static IQueryable<WebhookRow> Due(PasskeyDb db, long horizon, DateTime now) => db.Webhooks
        .Where(w => !w.Paused && (w.HeldUntil == null || w.HeldUntil <= now) && (w.LeasedUntil == null || w.LeasedUntil <= now))
        .Where(w => w.Position < horizon || db.Retries.Any(r => r.WebhookId == w.Id && r.NextTryAt <= now));
}
