using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Like requests in an app's name that were refused, and when the last of them came.</summary>
internal sealed record AppRefusalRow(string AppId, string Endpoint, string Error, string Cause, DateTime Time, long Count)
{
    public const int MaxPerApp = 20;
}

internal sealed class AppRefusalStore(Database database)
{
    /// <summary>Newest first.</summary>
    public Task<List<AppRefusalRow>> ListAsync(string appId) => database.ReadAsync(db => NewestFirst(db, appId).ToListAsync());

    /// <summary>Counts each into its like, and keeps the app's newest.</summary>
    public Task AddAsync(string appId, IEnumerable<AppRefusalRow> refusals) => database.ChangeAsync(async db =>
    {
        if (!await db.HoldAppAsync(appId))
        {
            return;
        }

        await db.GiveWayAsync();
        foreach (var r in refusals)
        {
            await db.Database.ExecuteSqlRawAsync(
                """
                INSERT INTO app_refusals (app_id, endpoint, error, cause, time, count) VALUES (@app, @at, @error, @cause, @time, @count)
                ON CONFLICT (app_id, endpoint, error, cause) DO UPDATE SET time = @time, count = app_refusals.count + @count
                """,
                db.Parameter("app", appId),
                db.Parameter("at", r.Endpoint),
                db.Parameter("error", r.Error),
                db.Parameter("cause", r.Cause),
                db.Parameter("time", r.Time),
                db.Parameter("count", r.Count));
        }

        await NewestFirst(db, appId).Skip(AppRefusalRow.MaxPerApp).ExecuteDeleteAsync();
    });

    private static IQueryable<AppRefusalRow> NewestFirst(PasskeyDb db, string appId) =>
        db.AppRefusals.Where(r => r.AppId == appId).OrderByDescending(r => r.Time).ThenBy(r => r.Cause);
}
