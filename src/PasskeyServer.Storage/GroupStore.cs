using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class GroupStore(Database database)
{
    private static readonly string s_claims = $"""
        SELECT g.claims FROM memberships m JOIN groups g ON g.name = m.group_name
        WHERE m.user_id = $1 AND g.claims IS NOT NULL AND {PendingDeletions.NoneOf(DeletionKind.Group, "g.name")} ORDER BY g.name_key
        """;

    /// <summary>Those of the names that exist, in their order by name.</summary>
    public async Task<List<GroupRow>> FindAllAsync(IEnumerable<string> names)
    {
        var keys = names.Select(GroupRow.KeyOf).ToList();
        return keys is [] ? [] : await database.ReadAsync(db =>
            db.LiveGroups().Where(g => keys.Contains(g.NameKey)).OrderBy(g => g.NameKey).ToListAsync());
    }

    /// <summary>The further claims of a user's groups, in the order of the groups' keys.</summary>
    public async Task<List<string>> ClaimsOfAsync(UserRow user) =>
        user.Memberships is [] ? [] : await database.ListAsync(new Sql(s_claims, user.Id), row => row.Text());

    /// <summary>It reads each of their memberships.</summary>
    public async Task<Dictionary<string, int>> CountMembersAsync(List<string> names) => names is [] ? [] : await database.ReadAsync(db =>
        db.Groups.Where(g => names.Contains(g.Name)).Select(g => new { g.Name, Count = db.Memberships.Count(m => m.GroupName == g.Name) })
            .ToDictionaryAsync(group => group.Name, group => group.Count));

#pragma warning disable CA1310 // The comparison runs in the database, byte for byte.
    public Task<List<GroupRow>> ListAsync(string afterKey, int count) => database.ReadAsync(db =>
        db.LiveGroups().Where(g => g.NameKey.CompareTo(afterKey) > 0).OrderBy(g => g.NameKey).Take(count).ToListAsync());
#pragma warning restore CA1310

    /// <summary>Changes the group of that name, or else the new one that is given. Not done if it was made or deleted meanwhile.</summary>
    /// <param name="change">Given the group and whether it is new. It gives the events to record.</param>
    public async Task<WriteResult> PutAsync(Authority by, GroupRow fresh, Func<GroupRow, bool, IEnumerable<EventRow>> change)
    {
        await FinishDeletingByKeyAsync(fresh.NameKey, fresh.CreatedAt);
        return await database.WriteAsync(by, async db =>
        {
            var named = Named(db, fresh.NameKey);
            var isNew = !await LockAsync(named);
            var group = isNew ? db.Add(fresh).Entity : await named.AsTracking().SingleAsync();
            if (!isNew && await db.IsBeingDeletedAsync(DeletionKind.Group, group.Name))
            {
                return WriteResult.GroupChanged;
            }

            db.Events.AddRange(change(group, isNew));
            return await db.TrySaveAsync() ? WriteResult.Done : WriteResult.GroupChanged;
        });
    }

    /// <summary>Takes its members out in batches, and then deletes it. What is limited to it keeps its name, and so stays shut.</summary>
    public async Task<WriteResult> DeleteAsync(Authority by, GroupRow group, EventRow record)
    {
        var result = await database.WriteGivingWayAsync(by, async db =>
        {
            if (!await LockAsync(db.Groups.Where(g => g.Name == group.Name)))
            {
                return WriteResult.NotFound;
            }

            db.Events.AddRange(await db.BeginDeletionAsync(DeletionKind.Group, group.Name) ? [record] : []);
            await db.RunAsync(Deletions.Record(Deletions.OfGroup(group.NameKey)));
            return WriteResult.Done;
        });
        await FinishDeletingAsync(group.Name, record.Time);
        return result;
    }

    /// <param name="name">As it is stored. None for every group whose deletion has begun.</param>
    public Task FinishDeletingAsync(string? name, DateTime now, CancellationToken stopping = default) =>
        database.FinishDeletionsAsync(DeletionKind.Group, name, (db, pending) => DeleteBatchAsync(db, pending, now), stopping);

    public async Task FinishDeletingByKeyAsync(string nameKey, DateTime now)
    {
        if (await database.ReadAsync(db => Named(db, nameKey).SingleOrDefaultAsync()) is { } group)
        {
            await FinishDeletingAsync(group.Name, now);
        }
    }

    /// <summary>Done, with nothing recorded, for a user who is no member.</summary>
    public Task<WriteResult> RemoveMemberAsync(Authority by, GroupRow group, Guid userId, EventRow record) =>
        database.WriteAsync(by, userId, async db =>
        {
            if (await db.Memberships.Where(m => m.UserId == userId && m.GroupName == group.Name).ExecuteDeleteAsync() == 1)
            {
                db.Events.Add(record);
                await RevokeLostAppsAsync(db, await db.AppsLimitedToAsync(group), [userId], record.Time);
            }

            return WriteResult.Done;
        });

    /// <summary>Checks the memberships that a change has just given a user, and keeps their groups until the transaction ends.</summary>
    internal static async Task<WriteResult> AdmitAsync(PasskeyDb db, UserRow user, IEnumerable<string> joined)
    {
        // In one order, and after the user, so that two changes cannot deadlock.
        foreach (var name in joined.Order(StringComparer.Ordinal))
        {
            if (!await LockAsync(db.Groups.Where(g => g.Name == name)) || await db.IsBeingDeletedAsync(DeletionKind.Group, name))
            {
                return WriteResult.GroupChanged;
            }
        }

        return user.Memberships.Count <= MembershipRow.MaxPerUser ? WriteResult.Done : WriteResult.TooManyGroups;
    }

    private static async Task DeleteBatchAsync(PasskeyDb db, string name, DateTime now)
    {
        var named = db.Groups.Where(g => g.Name == name);
        if (await LockAsync(named) && await db.IsBeingDeletedAsync(DeletionKind.Group, name))
        {
            if (await RemoveBatchAsync(db, await named.SingleAsync(), now))
            {
                return;
            }

            await named.ExecuteDeleteAsync();
        }

        await db.EndDeletionAsync(DeletionKind.Group, name);
    }

    /// <returns>Whether more members may be left.</returns>
    private static async Task<bool> RemoveBatchAsync(PasskeyDb db, GroupRow group, DateTime now)
    {
        // The members are not locked, so the apps are: no grant may open on a membership that is about to go.
        List<AppRow> apps = [];
        foreach (var limited in await db.AppsLimitedToAsync(group))
        {
            apps.AddRange(await db.LockAppAsync(limited.Id) is { } app ? [app] : []);
        }

        await db.GiveWayAsync();
        var size = Math.Max(1, AppAccess.BatchSize / Math.Max(1, apps.Count));
        var members = await db.Memberships.Where(m => m.GroupName == group.Name).Select(m => m.UserId).Take(size).ToListAsync();

        // Joining the name to '' keeps the planner on the primary key.
        await db.Memberships.Where(m => members.Contains(m.UserId) && m.GroupName + "" == group.Name).ExecuteDeleteAsync();
        await RevokeLostAppsAsync(db, apps, members, now);
        return members.Count == size;
    }

    private static async Task RevokeLostAppsAsync(PasskeyDb db, List<AppRow> apps, List<Guid> formerMembers, DateTime now)
    {
        foreach (var app in apps)
        {
            await new GrantRevocation(db, now).AppAsync(app.Id, await db.NotAdmittedAsync(app, formerMembers));
        }
    }

    private static IQueryable<GroupRow> Named(PasskeyDb db, string nameKey) => db.Groups.Where(g => g.NameKey == nameKey);

    private static async Task<bool> LockAsync(IQueryable<GroupRow> group) =>
        await group.ExecuteUpdateAsync(set => set.SetProperty(g => g.Description, g => g.Description)) == 1;
}
