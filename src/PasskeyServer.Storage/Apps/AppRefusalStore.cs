using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Like requests in an app's name that were refused, and when the last of them came.</summary>
internal sealed record AppRefusalRow(string AppId, string Endpoint, string Error, string Cause, DateTime Time, long Count)
{
    public const int MaxPerApp = 20;

    /// <summary>It is part of the key, whose size PostgreSQL limits.</summary>
    public const int MaxCause = 500;
}

internal sealed class AppRefusalStore(Database database)
{
    private const string Add = """
        INSERT INTO app_refusals (app_id, endpoint, error, cause, time, count) VALUES ($1, $2, $3, $4, $5, $6)
        ON CONFLICT (app_id, endpoint, error, cause) DO UPDATE SET time = $5, count = app_refusals.count + $6
        """;

    private const string KeepNewest = """
        DELETE FROM app_refusals WHERE app_id = $1 AND (endpoint, error, cause) NOT IN
            (SELECT endpoint, error, cause FROM app_refusals WHERE app_id = $1 ORDER BY time DESC LIMIT $2)
        """;

    /// <summary>Newest first.</summary>
    public Task<List<AppRefusalRow>> ListAsync(string appId) =>
        database.ReadAsync(db => db.AppRefusals.Where(r => r.AppId == appId).OrderByDescending(r => r.Time).ToListAsync());

    /// <summary>Counts each into its like, and keeps the app's newest.</summary>
    public Task AddAsync(string appId, IEnumerable<AppRefusalRow> refusals) => database.CommitAsync(
    [
        Locks.Refusals,
        Locks.App(appId).OrElse(WriteResult.NotFound),
        .. refusals.Select(r => new Sql(Add, appId, r.Endpoint, r.Error, r.Cause, r.Time, r.Count)),
        new(KeepNewest, appId, AppRefusalRow.MaxPerApp),
    ]);
}
