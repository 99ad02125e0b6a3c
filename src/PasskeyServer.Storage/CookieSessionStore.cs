using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class CookieSessionStore(Database database)
{
    /// <summary>Ends every cookie session as a sign-out would, a batch to a transaction, and gives their number.</summary>
    public async Task<int> EndAllAsync(CancellationToken stopping)
    {
        var ids = await database.ReadAsync(db => db.Sessions.Where(s => s.FamilyHash == null).Select(s => s.Id).ToListAsync(stopping));
        foreach (var batch in ids.Chunk(SweepStore.BatchSize))
        {
            await database.ChangeAsync(db => db.Sessions.Where(s => batch.Contains(s.Id)).ExecuteDeleteAsync(stopping));
        }

        return ids.Count;
    }
}
