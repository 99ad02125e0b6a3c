using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <param name="App">None if it has been deleted.</param>
internal sealed record DueLogout(LogoutRow Row, AppRow? App);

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
        DueLogout? taken = null;
        await database.ChangeAsync(async db =>
        {
            if (await Due(db, now).Where(l => l.AppId == appId).OrderBy(l => l.NextTryAt).FirstOrDefaultAsync() is { } row
                && await Only(Due(db, now), row).ExecuteUpdateAsync(set => set.SetProperty(l => l.NextTryAt, until)) == 1)
            {
                taken = new DueLogout(row, await db.Apps.SingleOrDefaultAsync(a => a.Id == appId));
            }
        });
        return taken;
    }

    public Task RemoveAsync(LogoutRow row) => database.ChangeAsync(db => Only(db.Logouts, row).ExecuteDeleteAsync());

    /// <summary>Counts a failure. Gives the number of logouts that have thereby had their last try, and are gone.</summary>
    /// <param name="wholeApp">Whether it counts for all of the app's logouts that are due, which are then spared their own try.</param>
    /// <param name="waitAfter">By the number of a logout's own failures, so that a new one does not hurry an old one to its end.</param>
    public async Task<int> PostponeAsync(
        LogoutRow row, bool wholeApp, DateTime now, Func<int, TimeSpan> waitAfter, int maxTries, Func<int, EventRow> givenUp)
    {
        var lost = 0;
        await database.ChangeAsync(async db =>
        {
            var pending = db.Logouts.Where(l => l.SessionId == null && l.AppId == row.AppId);
            var failed = pending.Where(l => l.Sid == row.Sid || (wholeApp && (l.NextTryAt == null || l.NextTryAt <= now)));

            // The highest first, so that none is counted twice.
            foreach (var tries in (await failed.Select(l => l.Tries).Distinct().ToListAsync()).OrderDescending())
            {
                var until = now + waitAfter(tries + 1);
                await failed.Where(l => l.Tries == tries)
                    .ExecuteUpdateAsync(set => set.SetProperty(l => l.Tries, tries + 1).SetProperty(l => l.NextTryAt, until));
            }

            lost = await pending.Where(l => l.Tries >= maxTries).ExecuteDeleteAsync();
            db.Events.AddRange(lost > 0 ? [givenUp(lost)] : []);
        });
        return lost;
    }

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

    private static IQueryable<LogoutRow> Due(PasskeyDb db, DateTime now) =>
        db.Logouts.Where(l => l.SessionId == null && (l.NextTryAt == null || l.NextTryAt <= now));

    private static IQueryable<LogoutRow> Only(IQueryable<LogoutRow> logouts, LogoutRow row) =>
        logouts.Where(l => l.Sid == row.Sid && l.AppId == row.AppId);
}
