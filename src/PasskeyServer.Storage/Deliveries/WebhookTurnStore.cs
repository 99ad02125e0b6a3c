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
    public async Task<WebhookTurn?> TakeAsync(Guid id, long horizon, DateTime now, DateTime until)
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

            var retries = await db.Retries.Where(r => r.WebhookId == id && r.NextTryAt <= now)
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
        var (before, after) = (turn.Leased, turn.Hook);
        var position = turn.Done == turn.Batch.Count ? turn.End : Math.Max(before.Position, turn.Batch[turn.Done].EventId - 1);
        await database.WriteAsync(async db =>
        {
            var held = await db.Webhooks.Where(w => w.Id == before.Id && w.Lease == before.Lease).ExecuteUpdateAsync(set => set
                .SetProperty(w => w.Lease, (Guid?)null)
                .SetProperty(w => w.LeasedUntil, (DateTime?)null)
                .SetProperty(w => w.Position, position)
                .SetProperty(w => w.Stragglers, position < before.StartId ? before.Stragglers : [])
                .SetProperty(w => w.Paused, w => w.Paused || after.Paused)
                .SetProperty(w => w.Failures, after.Failures)
                .SetProperty(w => w.HeldUntil, after.HeldUntil)
                .SetProperty(w => w.LastSuccessAt, after.LastSuccessAt)
                .SetProperty(w => w.LastFailureAt, after.LastFailureAt)
                .SetProperty(w => w.LastFailureCause, after.LastFailureCause)
                .SetProperty(w => w.LastFailureStatus, after.LastFailureStatus)
                .SetProperty(w => w.GivenUp, after.GivenUp));
            if (held == 0)
            {
                return WriteResult.NotFound;
            }

            await SaveRetriesAsync(db, turn);
            return WriteResult.Done;
        });
        await (turn.PassedErasure ? database.ForgetFarewellsAsync() : Task.CompletedTask);
    }

    private static async Task SaveRetriesAsync(PasskeyDb db, WebhookTurn turn)
    {
        var retries = db.Retries.Where(r => r.WebhookId == turn.Leased.Id);
        if (turn.Batch.Take(turn.Done).Where(errand => errand.Retry is not null).Select(errand => errand.EventId).ToList() is [_, ..] done)
        {
            await retries.Where(r => done.Contains(r.EventId)).ExecuteDeleteAsync();
        }

        foreach (var failed in turn.PutAside.Where(retry => retry.Tries > 0))
        {
            await retries.Where(r => r.UserId == failed.UserId)
                .ExecuteUpdateAsync(set => set.SetProperty(r => r.NextTryAt, failed.NextTryAt));
        }

        // An administrator may have ended a user's wait since the turn read it.
        var users = turn.PutAside.ConvertAll(retry => retry.UserId);
        var waits = users is [] ? [] : await retries.Where(r => users.Contains(r.UserId)).GroupBy(r => r.UserId)
            .Select(rows => new { rows.Key, Until = rows.Min(r => r.NextTryAt) }).ToDictionaryAsync(wait => wait.Key, wait => wait.Until);
        db.Retries.AddRange(turn.PutAside.Select(r => r with { NextTryAt = waits.GetValueOrDefault(r.UserId, r.NextTryAt) }));
    }

    private static IQueryable<WebhookRow> Due(PasskeyDb db, long horizon, DateTime now) => db.Webhooks
        .Where(w => !w.Paused && (w.HeldUntil == null || w.HeldUntil <= now) && (w.LeasedUntil == null || w.LeasedUntil <= now))
        .Where(w => w.Position < horizon || db.Retries.Any(r => r.WebhookId == w.Id && r.NextTryAt <= now));
}
