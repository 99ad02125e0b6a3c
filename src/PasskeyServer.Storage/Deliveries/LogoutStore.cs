using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <param name="Receiver">None if the app no longer takes logouts.</param>
internal sealed record DueLogout(LogoutRow Row, LogoutReceiver? Receiver);

internal sealed record LogoutReceiver(string Uri, string IdTokenAlg);

/// <summary>The logouts that apps are owed.</summary>
internal sealed class LogoutStore(Database database)
{
    /// <summary>In plain SQL, so that a server with nothing to send is spared EF Core's model.</summary>
    public async Task<(bool Expected, long Pending)> SurveyAsync() => (await database.QueryAsync(
        """
        SELECT (SELECT count(*) FROM apps WHERE backchannel_logout_uri IS NOT NULL),
               (SELECT count(*) FROM logouts WHERE session_id IS NULL)
        """,
        row => (row.GetInt64(0) > 0, row.GetInt64(1))))[0];

    public Task<List<string>> ListDueAppsAsync(DateTime now) =>
        database.ReadAsync(db => Due(db, now).Select(l => l.AppId).Distinct().ToListAsync());

    /// <summary>Takes one of an app's logouts, which is due again at the time given unless it is settled by then.</summary>
    public async Task<DueLogout?> TakeAsync(string appId, DateTime now, DateTime until)
    {
        while (await database.ReadAsync(db => Due(db, now).Where(l => l.AppId == appId).OrderBy(l => l.NextTryAt).FirstOrDefaultAsync())
            is { } row)
        {
            // Another instance may have taken it since it was read.
            var taken = await database.WriteAsync(async db =>
                await Only(Due(db, now), row).ExecuteUpdateAsync(set => set.SetProperty(l => l.NextTryAt, until)) == 1
                    ? WriteResult.Done
                    : WriteResult.NotFound);
            if (taken == WriteResult.Done)
            {
                return new DueLogout(row, await database.ReadAsync(db => ReceiverOfAsync(db, appId)));
            }
        }

        return null;
    }

    public Task RemoveAsync(LogoutRow row) => database.ChangeAsync(async db =>
    {
        await Only(db.Logouts, row).ExecuteDeleteAsync();
        await ForgetReceiverIfDoneAsync(db, row.AppId);
    });

    /// <summary>Counts a failure. Gives the number of logouts that have thereby had their last try, and are gone.</summary>
    /// <param name="wholeApp">Whether it counts for all of the app's logouts that are due, which are then spared their own try.</param>
    /// <param name="waitAfter">By the number of a logout's own failures, so that a new one does not hurry an old one to its end.</param>
    public async Task<int> PostponeAsync(
        LogoutRow row, bool wholeApp, DateTime now, Func<int, TimeSpan> waitAfter, int maxTries, Func<int, EventRow> givenUp)
    {
        var lost = 0;
        for (List<Guid> sids = [row.Sid]; sids is not []; sids = wholeApp ? await NextDueAsync(row.AppId, now) : [])
        {
            await database.ChangeAsync(async db =>
            {
                // Joining the app's id to '' keeps the planner on the primary key.
                var failed = db.Logouts.Where(l => sids.Contains(l.Sid) && l.AppId + "" == row.AppId);

                // The highest first, so that none is counted twice.
                foreach (var tries in (await failed.Select(l => l.Tries).Distinct().ToListAsync()).OrderDescending())
                {
                    var until = now + waitAfter(tries + 1);
                    await failed.Where(l => l.Tries == tries)
                        .ExecuteUpdateAsync(set => set.SetProperty(l => l.Tries, tries + 1).SetProperty(l => l.NextTryAt, until));
                }

                lost += await failed.Where(l => l.Tries >= maxTries).ExecuteDeleteAsync();
                await ForgetReceiverIfDoneAsync(db, row.AppId);
            });
        }

        await (lost > 0 ? database.InsertAsync(givenUp(lost)) : Task.CompletedTask);
        return lost;
    }

    /// <summary>Steps that make the logout for a revoked grant due. An offline grant may have outlived the row that expected it.</summary>
    internal static Sql[] MakeDue(LogoutRow logout) =>
    [
        new(
            """
            INSERT INTO logouts (sid, app_id, user_id, tries)
            SELECT $1, $2, $3, 0 WHERE NOT EXISTS (SELECT 1 FROM logouts WHERE session_id = $1 AND app_id = $2) ON CONFLICT DO NOTHING
            """,
            logout.Sid,
            logout.AppId,
            logout.UserId),
        new("UPDATE logouts SET session_id = NULL WHERE session_id = $1 AND app_id = $2", logout.Sid, logout.AppId),
    ];

    /// <summary>Steps for an app's deletion, after which it must still get the logouts that are due.</summary>
    internal static Sql[] KeepReceiver(AppRow app) => app.BackchannelLogoutUri is not { } uri ? [] :
    [
        new("DELETE FROM deleted_apps WHERE id = $1", app.Id),
        new(
            """
            INSERT INTO deleted_apps (id, backchannel_logout_uri, id_token_alg)
            SELECT $1, $2, $3 WHERE EXISTS (SELECT 1 FROM logouts WHERE session_id IS NULL AND app_id = $1)
            """,
            app.Id,
            uri,
            app.IdTokenAlg),
    ];

    /// <summary>Notes the <c>sid</c> that an app is about to get. The caller holds the user's lock.</summary>
    /// <remarks>The grant may have moved to a newer session since it was read, and an offline one outlives its session.</remarks>
    internal static Sql Expect(GrantRow grant, DateTime now) => new(
        """
        INSERT INTO logouts (sid, app_id, user_id, session_id, tries)
        SELECT $3, g.app_id, g.user_id, s.id, 0 FROM grants g JOIN sessions s ON s.id = g.session_id WHERE g.id = $1 AND s.expires_at > $2
        ON CONFLICT DO NOTHING
        """,
        grant.Id,
        now,
        grant.SessionId);

    private Task<List<Guid>> NextDueAsync(string appId, DateTime now) => database.ReadAsync(db =>
        Due(db, now).Where(l => l.AppId == appId).OrderBy(l => l.NextTryAt).Select(l => l.Sid).Take(AppAccess.BatchSize).ToListAsync());

    private static async Task<LogoutReceiver?> ReceiverOfAsync(PasskeyDb db, string appId) =>
        await db.Apps.SingleOrDefaultAsync(a => a.Id == appId) is { } app
            ? app.BackchannelLogoutUri is { } uri ? new(uri, app.IdTokenAlg) : null
            : await db.DeletedApps.Where(a => a.Id == appId)
                .Select(a => new LogoutReceiver(a.BackchannelLogoutUri, a.IdTokenAlg)).SingleOrDefaultAsync();

    private static Task<int> ForgetReceiverIfDoneAsync(PasskeyDb db, string appId) =>
        db.DeletedApps.Where(a => a.Id == appId && !db.Logouts.Any(l => l.SessionId == null && l.AppId == appId)).ExecuteDeleteAsync();

    private static IQueryable<LogoutRow> Due(PasskeyDb db, DateTime now) =>
        db.Logouts.Where(l => l.SessionId == null && (l.NextTryAt == null || l.NextTryAt <= now));

    private static IQueryable<LogoutRow> Only(IQueryable<LogoutRow> logouts, LogoutRow row) =>
        logouts.Where(l => l.Sid == row.Sid && l.AppId == row.AppId);
}
