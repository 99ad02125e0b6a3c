using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Deletes what has expired, a batch to a transaction, so that sign-ins never wait long behind it.</summary>
internal sealed class SweepStore(Database database)
{
    public const int BatchSize = 500;

    // Its key has two columns, so a batch is a range of that key.
    public Task SweepCeremoniesAsync(DateTime before, CancellationToken stopping) => InBatchesAsync(
        db => db.SpentCeremonies.Where(c => c.ExpiresAt <= before).OrderBy(c => c.ExpiresAt).ThenBy(c => c.Id).Take(BatchSize),
        async (db, batch) =>
        {
            var (end, lastId) = (batch[^1].ExpiresAt, batch[^1].Id);
            await db.SpentCeremonies.Where(c => c.ExpiresAt < end).ExecuteDeleteAsync(stopping);
            await db.SpentCeremonies.Where(c => c.ExpiresAt == end && c.Id <= lastId).ExecuteDeleteAsync(stopping);
        },
        stopping);

    public async Task SweepSessionsAsync(DateTime before, CancellationToken stopping)
    {
        // No app is told of an expiry, so a session's logouts go before it does.
        await SweepAsync<SessionRow>(row => row.ExpiresAt, row => row.ExpiresAt <= before, stopping, (db, batch) =>
            db.Logouts.Where(l => batch.Select(s => (Guid?)s.Id).Contains(l.SessionId)).ExecuteDeleteAsync(stopping));
        await SweepAsync<ConsoleSessionRow>(row => row.ExpiresAt, row => row.ExpiresAt <= before, stopping);
    }

    public Task SweepEnrollmentsAsync(DateTime before, CancellationToken stopping) =>
        SweepAsync<EnrollmentRow>(row => row.ExpiresAt, row => row.ExpiresAt <= before, stopping);

    public async Task SweepAppsAsync(DateTime before, CancellationToken stopping)
    {
        await SweepAsync<GrantRow>(row => row.ExpiresAt, row => row.ExpiresAt <= before, stopping);
        await SweepAsync<PushedRequestRow>(row => row.ExpiresAt, row => row.ExpiresAt <= before, stopping);
        await SweepAsync<DeviceRequestRow>(row => row.ExpiresAt, row => row.ExpiresAt <= before, stopping);
    }

    public Task SweepMailingsAsync(DateTime before, CancellationToken stopping) =>
        SweepAsync<MailingRow>(row => row.CountsUntil, row => row.CountsUntil <= before, stopping);

    /// <summary>Holds accounts to their most events of each type. It looks at those that stand out among the newest events.</summary>
    public async Task TrimEventsAsync(CancellationToken stopping)
    {
        var busy = await database.ReadAsync(db => db.Events.OrderByDescending(e => e.Id).Take(EventRow.MaxPerUserAndType)
            .Where(e => e.UserId != null).GroupBy(e => new { e.UserId, e.Type })
            .Where(group => group.Count() >= EventRow.MaxPerUserAndType / 100).Select(group => group.Key).ToListAsync(stopping));
        foreach (var key in busy)
        {
            // Joining the type to '' keeps the planner on the index by user.
            await ExpireEventsAsync(
                db => db.Events.Where(e => e.UserId == key.UserId && e.Type + "" == key.Type)
                    .OrderByDescending(e => e.Id).Skip(EventRow.MaxPerUserAndType).Take(BatchSize),
                stopping);
        }
    }

    /// <summary>Ids follow time, so the oldest events are found with no index on it.</summary>
    public async Task SweepEventsAsync(DateTime before, CancellationToken stopping)
    {
        await ExpireEventsAsync(
            db => db.Events.Where(e => e.Id > 0).OrderBy(e => e.Id).Take(BatchSize).Where(e => e.Time <= before), stopping);
        await database.ForgetFarewellsAsync();
    }

    public Task SweepWebhookSecretsAsync(DateTime before, CancellationToken stopping) => InBatchesAsync(
        db => db.OldWebhookSecrets.Where(s => s.ExpiresAt <= before).Select(s => s.WebhookId).Take(1),
        (db, _) => db.OldWebhookSecrets.Where(s => s.ExpiresAt <= before).ExecuteDeleteAsync(stopping),
        stopping);

    public Task<bool> ScrubAsync() => database.ScrubAsync();

    private Task ExpireEventsAsync(Func<PasskeyDb, IQueryable<EventRow>> nextBatch, CancellationToken stopping) =>
        InBatchesAsync(db => nextBatch(db).Select(e => e.Id), (db, ids) => db.ExpireAsync(ids), stopping);

    private Task SweepAsync<T>(
        Expression<Func<T, DateTime?>> expiry,
        Expression<Func<T, bool>> isExpired,
        CancellationToken stopping,
        Func<PasskeyDb, IQueryable<T>, Task>? first = null)
        where T : class => InBatchesAsync(
        db => db.Set<T>().Where(isExpired).OrderBy(expiry).Select(expiry).Take(1),
        async (db, _) =>
        {
            // Asked again for each row, since PostgreSQL may have waited for a write that extended its life.
            var oldest = db.Set<T>().Where(isExpired).OrderBy(expiry).Take(BatchSize);
            var batch = db.Set<T>().Where(isExpired).Where(row => oldest.Contains(row));
            await (first?.Invoke(db, batch) ?? Task.CompletedTask);
            await batch.ExecuteDeleteAsync(stopping);
        },
        stopping);

    // The search runs outside the transaction, so it holds up no writer, and a sweep with nothing to do takes no lock.
    private async Task InBatchesAsync<T>(
        Func<PasskeyDb, IQueryable<T>> find, Func<PasskeyDb, List<T>, Task> delete, CancellationToken stopping)
    {
        while (await database.ReadAsync(db => find(db).ToListAsync(stopping)) is [_, ..] found)
        {
            await database.ChangeAsync(async db =>
            {
                await db.GiveWayAsync();
                await delete(db, found);
            });
        }
    }
}
