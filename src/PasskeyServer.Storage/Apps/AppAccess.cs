using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Finds whose access to an app must be revoked. It works in batches, so that sign-ins never wait long.</summary>
internal static class AppAccess
{
    public const int BatchSize = 250;

    /// <summary>Waits for the grants that are being opened, and holds up new ones until the transaction ends.</summary>
    public static async Task<AppRow?> LockAppAsync(this PasskeyDb db, string id)
    {
        await db.Apps.Where(a => a.Id == id).ExecuteUpdateAsync(set => set.SetProperty(a => a.Name, a => a.Name));
        return await db.Apps.Include(a => a.Secrets).SingleOrDefaultAsync(a => a.Id == id);
    }

    /// <summary>In the order in which they are locked.</summary>
    public static async Task<List<AppRow>> AppsLimitedToAsync(this PasskeyDb db, GroupRow group) =>
        (await db.Apps.OrderBy(a => a.Id).ToListAsync()).FindAll(app => app.Groups.Any(name => GroupRow.KeyOf(name) == group.NameKey));

    /// <summary>Those of the users who are in none of the app's groups.</summary>
    public static async Task<List<Guid>> NotAdmittedAsync(this PasskeyDb db, AppRow app, List<Guid> userIds)
    {
        if (app.Groups.Select(GroupRow.KeyOf).ToList() is not [_, ..] keys)
        {
            return [];
        }

        var groups = db.Groups.Where(group => keys.Contains(group.NameKey)).Select(group => group.Name);
        var members = db.Memberships.Where(m => userIds.Contains(m.UserId) && groups.Contains(m.GroupName));
        return [.. userIds.Except(await members.Select(m => m.UserId).ToListAsync())];
    }

    /// <summary>The next users, by id, who hold one of the app's grants or whose sign-out it expects to hear of.</summary>
    /// <returns>Also whether there may be more after them.</returns>
    public static async Task<(List<Guid> UserIds, bool More)> NextUsersOfAsync(this PasskeyDb db, string appId, Guid after = default)
    {
        var granted = await db.Grants.Where(g => g.AppId == appId && g.UserId > after)
            .OrderBy(g => g.UserId).Select(g => g.UserId).Take(BatchSize).ToListAsync();
        var expected = await db.Logouts.Where(l => l.AppId == appId && l.SessionId != null && l.UserId > after)
            .OrderBy(l => l.UserId).Select(l => l.UserId).Take(BatchSize).ToListAsync();

        // A full list may go on, so the batch stops where the first of those does.
        var end = new[] { granted, expected }.Where(ids => ids.Count == BatchSize).Min(ids => (Guid?)ids[^1]);
        return ([.. granted.Union(expected).Where(id => end is null || id <= end).Order()], end is not null);
    }
}
