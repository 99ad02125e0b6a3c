using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed record FailingLogouts(string AppId, int Count);

/// <summary>Finds the apps that have not taken the back-channel logouts which they were sent.</summary>
internal sealed class FailingLogoutStore(Database database)
{
    public Task<List<FailingLogouts>> ListAsync() => database.ReadAsync(db => db.Logouts.Where(l => l.SessionId == null && l.Tries > 0)
        .GroupBy(l => l.AppId).OrderBy(app => app.Key).Select(app => new FailingLogouts(app.Key, app.Count())).ToListAsync());
}
