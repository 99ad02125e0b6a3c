using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Deletes the grants of users whom an app no longer admits. They have stopped working, and must not start again.</summary>
internal static class Outsiders
{
    /// <param name="userId">None for every user.</param>
    public static async Task EndOutsidersGrantsAsync(this PasskeyDb db, GroupRow left, Guid? userId = null)
    {
        foreach (var app in (await db.Apps.ToListAsync()).Where(app => app.Groups.Any(name => GroupRow.KeyOf(name) == left.NameKey)))
        {
            await db.EndOutsidersGrantsAsync(app, userId);
        }
    }

    public static async Task EndOutsidersGrantsAsync(this PasskeyDb db, AppRow app, Guid? userId = null)
    {
        if (app.Groups.Select(GroupRow.KeyOf).ToList() is [_, ..] keys)
        {
            var groups = db.Groups.Where(group => keys.Contains(group.NameKey)).Select(group => group.Name);
            await db.Grants.Where(g => g.AppId == app.Id && (userId == null || g.UserId == userId))
                .Where(g => !db.Memberships.Any(m => m.UserId == g.UserId && groups.Contains(m.GroupName)))
                .ExecuteDeleteAsync();
        }
    }
}
