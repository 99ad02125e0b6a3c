using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>
/// The last link of every <see cref="Revocation"/>: it revokes grants, and queues their back-channel logouts in the same transaction.
/// The caller holds the user's lock, or the app's.
/// </summary>
internal sealed class GrantRevocation(PasskeyDb db, DateTime now)
{
    /// <summary>These users' access to an app. The app is told even where no grant is left, since its own session may be.</summary>
    /// <returns>The number of grants that it revoked.</returns>
    public async Task<int> AppAsync(string appId, List<Guid> userIds)
    {
        if (userIds is [])
        {
            return 0;
        }

        var revoked = await GrantsAsync(db.Grants.Where(g => g.AppId == appId && userIds.Contains(g.UserId)));
        await db.Logouts.Where(l => l.AppId == appId && l.SessionId != null && userIds.Contains(l.UserId))
            .ExecuteUpdateAsync(set => set.SetProperty(l => l.SessionId, (Guid?)null));
        return revoked;
    }

    /// <summary>Comes before their sessions are deleted, which would hide what an app has already been promised.</summary>
    /// <returns>The number of grants that it revoked.</returns>
    public async Task<int> GrantsAsync(IQueryable<GrantRow> grants)
    {
        var owed = await grants.Where(g => g.FamilyHash != null && g.ExpiresAt > now)
            .Where(g => g.Offline || db.Sessions.Any(s => s.Id == g.SessionId))
            .Where(g => db.Apps.Any(a => a.Id == g.AppId && a.BackchannelLogoutUri != null))
            .Select(g => new LogoutRow(g.SessionId, g.AppId, g.UserId)).ToListAsync();
        await db.RunAsync([.. owed.Distinct().SelectMany(LogoutStore.MakeDue)]);
        return await grants.ExecuteDeleteAsync();
    }
}
