using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Deletes what has expired, a batch to a transaction, so that sign-ins never wait long behind it.</summary>
internal sealed class SweepStore(Database database)
{
    public const int BatchSize = 500;

    public Task SweepCeremoniesAsync(DateTime before, CancellationToken stopping) =>
        SweepAsync<SpentCeremonyRow>(row => row.ExpiresAt, end => row => row.ExpiresAt <= end, before, stopping);

    public async Task SweepSessionsAsync(DateTime before, CancellationToken stopping)
    {
        // No app is told of an expiry, so a session's logouts go before it does.
        await SweepAsync<SessionRow>(row => row.ExpiresAt, end => row => row.ExpiresAt <= end, before, stopping, (db, batch) =>
            db.Logouts.Where(l => batch.Select(s => (Guid?)s.Id).Contains(l.SessionId)).ExecuteDeleteAsync(stopping));
        await SweepAsync<ConsoleSessionRow>(row => row.ExpiresAt, end => row => row.ExpiresAt <= end, before, stopping);
    }

    public Task SweepEnrollmentsAsync(DateTime before, CancellationToken stopping) =>
        SweepAsync<EnrollmentRow>(row => row.ExpiresAt, end => row => row.ExpiresAt <= end, before, stopping);

    public async Task SweepAppsAsync(DateTime before, CancellationToken stopping)
    {
        await SweepAsync<GrantRow>(row => row.ExpiresAt, end => row => row.ExpiresAt <= end, before, stopping);
        await SweepAsync<PushedRequestRow>(row => row.ExpiresAt, end => row => row.ExpiresAt <= end, before, stopping);
        await SweepAsync<DeviceRequestRow>(row => row.ExpiresAt, end => row => row.ExpiresAt <= end, before, stopping);
    }

    public Task SweepMailingsAsync(DateTime before, CancellationToken stopping) =>
        SweepAsync<MailingRow>(row => row.CountsUntil, end => row => row.CountsUntil <= end, before, stopping);

    /// <summary>Holds accounts to their most events of each type. It looks at those that stand out among the newest events.</summary>
    public async Task TrimEventsAsync(CancellationToken stopping)
    {
        var busy = await database.ReadAsync(db => db.Events.OrderByDescending(e => e.Id).Take(EventRow.MaxPerUserAndType)
            .Where(e => e.UserId != null).GroupBy(e => new { e.UserId, e.Type })
            .Where(group => group.Count() >= EventRow.MaxPerUserAndType / 100).Select(group => group.Key).ToListAsync(stopping));
        foreach (var key in busy)
        {
            // Joining the type to '' keeps the planner on the index by user.
            IQueryable<EventRow> Surplus(PasskeyDb db) => db.Events.Where(e => e.UserId == key.UserId && e.Type + "" == key.Type)
                .OrderByDescending(e => e.Id).Skip(EventRow.MaxPerUserAndType).Take(BatchSize);

            if (await database.ReadAsync(db => Surplus(db).AnyAsync(stopping)))
            {
                await InBatchesAsync(db => db.ExpireAsync(Surplus(db)), stopping);
            }
        }
    }

    /// <summary>Ids follow time, so the oldest events are found with no index on it.</summary>
    public async Task SweepEventsAsync(DateTime before, CancellationToken stopping)
    {
        await InBatchesAsync(
            db => db.ExpireAsync(db.Events.Where(e => e.Id > 0).OrderBy(e => e.Id).Take(BatchSize).Where(e => e.Time <= before)), stopping);
        await database.ForgetFarewellsAsync();
    }

    public Task ScrubAsync() => database.ScrubAsync();

    // A batch is a range of the expiry's index: SQLite has no DELETE with a limit.
    private Task SweepAsync<T>(
        Expression<Func<T, DateTime?>> expiry,
        Func<DateTime, Expression<Func<T, bool>>> expiredBy,
        DateTime before,
        CancellationToken stopping,
        Func<PasskeyDb, IQueryable<T>, Task>? first = null)
        where T : class => InBatchesAsync(
        async db =>
        {
            var end = await db.Set<T>().Where(expiredBy(before)).OrderBy(expiry).Select(expiry).Skip(BatchSize - 1)
                .FirstOrDefaultAsync(stopping);
            var batch = db.Set<T>().Where(expiredBy(end ?? before));
            await (first?.Invoke(db, batch) ?? Task.CompletedTask);
            return await batch.ExecuteDeleteAsync(stopping);
        },
        stopping);

    private async Task InBatchesAsync(Func<PasskeyDb, Task<int>> deleteBatch, CancellationToken stopping)
    {
        for (var deleted = BatchSize; deleted >= BatchSize;)
        {
            stopping.ThrowIfCancellationRequested();
            await database.ChangeAsync(async db =>
            {
                await db.GiveWayAsync();
                deleted = await deleteBatch(db);
            });
        }
    }
}
