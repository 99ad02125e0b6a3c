using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <param name="App">What the app is to be, with all its secrets. None deletes it.</param>
internal sealed record AppChange(AppRow? App, EventRow Record);

internal sealed class AppStore(Database database)
{
    private static readonly string s_find = $"""
        SELECT {AppTables.Apps.ColumnsOf("a")}, s.id IS NOT NULL, {AppTables.Secrets.ColumnsOf("s")}
        FROM apps a LEFT JOIN app_secrets s ON s.app_id = a.id WHERE a.id = $1 AND {PendingDeletions.NoneOf(DeletionKind.App, "a.id")}
        """;

    public async Task<AppRow?> FindAsync(string id)
    {
        var rows = await database.ListAsync(
            new Sql(s_find, id), row => (App: AppTables.Apps.Read(row), Secret: row.Flag() ? AppTables.Secrets.Read(row) : null));
        return rows is [var (app, _), ..] ? app with { Secrets = [.. rows.Select(row => row.Secret).OfType<AppSecretRow>()] } : null;
    }

    /// <summary>All of them: only an administrator makes apps, so they are few.</summary>
    public Task<List<AppRow>> ListAsync() => database.ReadAsync(db => db.LiveApps().Include(a => a.Secrets).ToListAsync());

    /// <summary>
    /// Makes, replaces or deletes an app under its lock. A replacement that revokes all of its grants first takes a transaction for
    /// each batch of them, and is made in the last.
    /// </summary>
    /// <param name="decide">Is given the app as it stands, if there is one, in each transaction. It gives none to change nothing.</param>
    public async Task<WriteResult> ChangeAsync(Authority by, string id, DateTime now, Func<AppRow?, AppChange?> decide)
    {
        var (again, result) = (true, WriteResult.NotFound);
        while (again)
        {
            again = false;
            await FinishDeletingAsync(id, now);
            result = await database.WriteGivingWayAsync(by, async db =>
            {
                var old = await db.LockAppAsync(id);
                again = old is not null && await db.IsBeingDeletedAsync(DeletionKind.App, id);
                if (again || decide(old) is not var (app, record))
                {
                    return WriteResult.NotFound;
                }

                if (app is null)
                {
                    db.Events.Add(record);
                    await db.BeginDeletionAsync(DeletionKind.App, id);
                    await db.RunAsync(Deletions.Record(Deletions.OfApp(id)));
                    return WriteResult.Done;
                }

                // Tokens that were issued against a secret must not begin to work without one.
                if (old is not null && app.Public != old.Public && (again = await RevokeBatchAsync(db, id, now)))
                {
                    return WriteResult.Done;
                }

                db.Events.Add(record);
                await SaveAsync(db, old, app, by);

                // An app that is not there has no lock. Whoever loses the race to make it finds it on the second try.
                again = !await db.TrySaveAsync();
                return again ? WriteResult.NotFound : WriteResult.Done;
            });
        }

        await FinishDeletingAsync(id, now);
        await FinishNarrowingAsync(id, now);
        return result;
    }

    /// <param name="id">None for every app whose deletion has begun.</param>
    public Task FinishDeletingAsync(string? id, DateTime now, CancellationToken stopping = default) =>
        database.FinishDeletionsAsync(DeletionKind.App, id, (db, pending) => DeleteBatchAsync(db, pending, now), stopping);

    /// <summary>
    /// Revokes the grants of those whom an app's new groups leave out. They have stopped working, and must not start again.
    /// It follows each change, and the sweeper calls it for what a crash has left unfinished.
    /// </summary>
    /// <param name="id">None for every app.</param>
    public async Task FinishNarrowingAsync(string? id, DateTime now, CancellationToken stopping = default)
    {
        var narrowed = await database.ReadAsync(db =>
            db.Apps.Where(a => (id == null || a.Id == id) && db.NarrowedApps.Any(n => n.AppId == a.Id)).ToListAsync(stopping));
        foreach (var app in narrowed)
        {
            for (var (after, more) = (Guid.Empty, true); more;)
            {
                stopping.ThrowIfCancellationRequested();
                (var users, more) = await database.ReadAsync(db => db.NextUsersOfAsync(app.Id, after));
                after = users.LastOrDefault();
                if (!more || await database.ReadAsync(db => db.NotAdmittedAsync(app, users)) is not [])
                {
                    await database.ChangeGivingWayAsync(db => NarrowAsync(db, app, users, isLast: !more, now));
                }
            }
        }
    }

    private static async Task NarrowAsync(PasskeyDb db, AppRow asRead, List<Guid> users, bool isLast, DateTime now)
    {
        if (await db.LockAppAsync(asRead.Id) is not { } app)
        {
            return;
        }

        await db.GiveWayAsync();
        await new GrantRevocation(db, now).AppAsync(app.Id, await db.NotAdmittedAsync(app, users));

        // Groups that have changed again need a pass of their own.
        if (isLast && app.Groups.SequenceEqual(asRead.Groups))
        {
            await db.NarrowedApps.Where(n => n.AppId == app.Id).ExecuteDeleteAsync();
        }
    }

    /// <returns>Whether more is left.</returns>
    private static async Task<bool> RevokeBatchAsync(PasskeyDb db, string id, DateTime now)
    {
        await db.GiveWayAsync();
        var (users, more) = await db.NextUsersOfAsync(id);
        await new GrantRevocation(db, now).AppAsync(id, users);
        return more;
    }

    private static async Task DeleteBatchAsync(PasskeyDb db, string id, DateTime now)
    {
        if (await db.LockAppAsync(id) is { } app && await db.IsBeingDeletedAsync(DeletionKind.App, id))
        {
            // The foreign keys would delete these too, but all at once.
            if (await RevokeBatchAsync(db, id, now)
                || await DeleteConsentsAsync(db.Consents.Where(c => c.AppId == id))
                || await DeleteSomeAsync(db.PushedRequests.Where(p => p.AppId == id).OrderBy(p => p.ExpiresAt))
                || await DeleteSomeAsync(db.DeviceRequests.Where(d => d.AppId == id).OrderBy(d => d.ExpiresAt)))
            {
                return;
            }

            await db.Apps.Where(a => a.Id == id).ExecuteDeleteAsync();
            await db.RunAsync([.. LogoutStore.KeepReceiver(app)]);
        }

        await db.EndDeletionAsync(DeletionKind.App, id);
    }

    // A batch is a range of users. With a key of two columns, EF Core would turn a limit into a scan of the whole table.
    private static async Task<bool> DeleteConsentsAsync(IQueryable<ConsentRow> consents)
    {
        var next = await consents.OrderBy(c => c.UserId).Select(c => (Guid?)c.UserId).Skip(AppAccess.BatchSize).FirstOrDefaultAsync();
        await (next is { } end ? consents.Where(c => c.UserId < end) : consents).ExecuteDeleteAsync();
        return next is not null;
    }

    private static async Task<bool> DeleteSomeAsync<T>(IOrderedQueryable<T> rows) =>
        await rows.Take(AppAccess.BatchSize).ExecuteDeleteAsync() == AppAccess.BatchSize;

    private static async Task SaveAsync(PasskeyDb db, AppRow? old, AppRow app, Authority by)
    {
        var added = app.Secrets.Except(old?.Secrets ?? []).ToList();
        await db.RunAsync([.. added.SelectMany(secret => Authors.Record(by, secret.Id))]);
        if (old is null)
        {
            db.Apps.Add(app);
            return;
        }

        db.Entry(app with { Secrets = [] }).State = EntityState.Modified;
        db.AppSecrets.RemoveRange(old.Secrets.Except(app.Secrets));
        db.AppSecrets.AddRange(added);
        if (app.Groups is not [] && (old.Groups is [] || old.Groups.Except(app.Groups).Any()))
        {
            await db.RunAsync(new Sql("INSERT INTO narrowed_apps (app_id) VALUES ($1) ON CONFLICT DO NOTHING", app.Id));
        }
    }
}
