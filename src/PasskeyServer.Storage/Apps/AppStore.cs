using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <param name="App">What the app is to be, with all its secrets. None deletes it.</param>
internal sealed record AppChange(AppRow? App, params EventRow[] Events);

internal sealed class AppStore(Database database)
{
    private static readonly string s_find = $"""
        SELECT {AppTables.Apps.ColumnsOf("a")}, s.id IS NOT NULL, {AppTables.Secrets.ColumnsOf("s")}
        FROM apps a LEFT JOIN app_secrets s ON s.app_id = a.id WHERE a.id = $1
        """;

    public async Task<AppRow?> FindAsync(string id)
    {
        var rows = await database.ListAsync(
            new Sql(s_find, id), row => (App: AppTables.Apps.Read(row), Secret: row.Flag() ? AppTables.Secrets.Read(row) : null));
        return rows is [var (app, _), ..] ? app with { Secrets = [.. rows.Select(row => row.Secret).OfType<AppSecretRow>()] } : null;
    }

    public Task<bool> AnyAsync() => database.ReadAsync(db => db.Apps.AnyAsync());

    /// <summary>All of them: only an administrator makes apps, so they are few.</summary>
    public Task<List<AppRow>> ListAsync() => database.ReadAsync(db => db.Apps.Include(a => a.Secrets).ToListAsync());

    /// <summary>Makes, replaces or deletes an app under its lock.</summary>
    /// <param name="decide">Is given the app as it stands, if there is one. It gives none to change nothing.</param>
    public async Task<WriteResult> ChangeAsync(Authority by, string id, Func<AppRow?, AppChange?> decide)
    {
        // An app that is not there has no lock. Whoever loses the race to make it finds it on the second try.
        var (lost, result) = (true, WriteResult.NotFound);
        while (lost)
        {
            lost = false;
            result = await database.WriteAsync(by, async db =>
            {
                await db.Apps.Where(a => a.Id == id).ExecuteUpdateAsync(set => set.SetProperty(a => a.Name, a => a.Name));
                var old = await db.Apps.Include(a => a.Secrets).SingleOrDefaultAsync(a => a.Id == id);
                if (decide(old) is not { } change)
                {
                    return WriteResult.NotFound;
                }

                db.Events.AddRange(change.Events);
                await ApplyAsync(db, old, change.App);
                lost = !await db.TrySaveAsync();
                return lost ? WriteResult.NotFound : WriteResult.Done;
            });
        }

        return result;
    }

    private static async Task ApplyAsync(PasskeyDb db, AppRow? old, AppRow? app)
    {
        if (old is null)
        {
            db.Apps.Add(app!);
        }
        else if (app is null)
        {
            await db.Apps.Where(a => a.Id == old.Id).ExecuteDeleteAsync();
        }
        else
        {
            db.Entry(app with { Secrets = [] }).State = EntityState.Modified;
            db.AppSecrets.RemoveRange(old.Secrets.Except(app.Secrets));
            db.AppSecrets.AddRange(app.Secrets.Except(old.Secrets));
            await db.EndOutsidersGrantsAsync(app);
            if (app.Public != old.Public)
            {
                // Tokens that were issued against a secret must not begin to work without one.
                await db.Grants.Where(g => g.AppId == app.Id).ExecuteDeleteAsync();
            }
        }
    }
}
