using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class GroupStore(Database database)
{
    /// <summary>Those of the names that exist, in their order by name.</summary>
    public async Task<List<GroupRow>> FindAllAsync(IEnumerable<string> names)
    {
        var keys = names.Select(GroupRow.KeyOf).ToList();
        return keys is [] ? [] : await database.ReadAsync(db =>
            db.Groups.Where(g => keys.Contains(g.NameKey)).OrderBy(g => g.NameKey).ToListAsync());
    }

    /// <summary>The further claims of a user's groups, in the order of the groups' keys.</summary>
    public async Task<List<string>> ClaimsOfAsync(UserRow user) => user.Memberships is [] ? [] : await database.ListAsync(
        new Sql(
            """
            SELECT g.claims FROM memberships m JOIN groups g ON g.name = m.group_name
            WHERE m.user_id = $1 AND g.claims IS NOT NULL ORDER BY g.name_key
            """,
            user.Id),
        row => row.Text());

    /// <summary>In plain SQL, since a sign-in page waits for it.</summary>
    public async Task<bool> AnyGroupOrAppAsync() => await database.QueryAsync(
        "SELECT EXISTS (SELECT 1 FROM groups) OR EXISTS (SELECT 1 FROM apps)", row => row.GetBoolean(0)) is [true];

    /// <summary>It reads each of their memberships.</summary>
    public async Task<Dictionary<string, int>> CountMembersAsync(List<string> names) => names is [] ? [] : await database.ReadAsync(db =>
        db.Groups.Where(g => names.Contains(g.Name)).Select(g => new { g.Name, Count = db.Memberships.Count(m => m.GroupName == g.Name) })
            .ToDictionaryAsync(group => group.Name, group => group.Count));

#pragma warning disable CA1310 // The comparison runs in the database, byte for byte.
    public Task<List<GroupRow>> ListAsync(string afterKey, int count) => database.ReadAsync(db =>
        db.Groups.Where(g => g.NameKey.CompareTo(afterKey) > 0).OrderBy(g => g.NameKey).Take(count).ToListAsync());
#pragma warning restore CA1310

    /// <summary>Changes the group of that name, or else the new one that is given. Not done if another write made it meanwhile.</summary>
    /// <param name="change">Given the group and whether it is new. It gives the events to record.</param>
    public Task<WriteResult> PutAsync(Authority by, GroupRow fresh, Func<GroupRow, bool, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, async db =>
        {
            var named = Named(db, fresh.Name);
            var isNew = !await LockAsync(named);
            db.Events.AddRange(change(isNew ? db.Add(fresh).Entity : await named.AsTracking().SingleAsync(), isNew));
            return await db.TrySaveAsync() ? WriteResult.Done : WriteResult.GroupChanged;
        });

    /// <summary>Its memberships go with it. What is limited to it keeps its name, and so stays shut.</summary>
    public Task<WriteResult> DeleteAsync(Authority by, GroupRow group, EventRow record) => database.WriteAsync(by, async db =>
    {
        db.Events.Add(record);
        var deleted = await Named(db, group.Name).ExecuteDeleteAsync();
        await db.EndOutsidersGrantsAsync(group);
        return deleted == 1 ? WriteResult.Done : WriteResult.NotFound;
    });

    /// <summary>Done, with nothing recorded, for a user who is no member.</summary>
    public Task<WriteResult> RemoveMemberAsync(Authority by, GroupRow group, Guid userId, EventRow record) =>
        database.WriteAsync(by, userId, async db =>
        {
            if (await db.Memberships.Where(m => m.UserId == userId && m.GroupName == group.Name).ExecuteDeleteAsync() == 1)
            {
                db.Events.Add(record);
                await db.EndOutsidersGrantsAsync(group, userId);
            }

            return WriteResult.Done;
        });

    /// <summary>Checks the memberships that a change has just given a user, and keeps their groups until the transaction ends.</summary>
    internal static async Task<WriteResult> AdmitAsync(PasskeyDb db, UserRow user, IEnumerable<string> joined)
    {
        // In one order, and after the user, so that two changes cannot deadlock.
        foreach (var name in joined.Order(StringComparer.Ordinal))
        {
            if (!await LockAsync(db.Groups.Where(g => g.Name == name)))
            {
                return WriteResult.GroupChanged;
            }
        }

        return user.Memberships.Count <= MembershipRow.MaxPerUser ? WriteResult.Done : WriteResult.TooManyGroups;
    }

    private static IQueryable<GroupRow> Named(PasskeyDb db, string name)
    {
        var key = GroupRow.KeyOf(name);
        return db.Groups.Where(g => g.NameKey == key);
    }

    private static async Task<bool> LockAsync(IQueryable<GroupRow> group) =>
        await group.ExecuteUpdateAsync(set => set.SetProperty(g => g.Description, g => g.Description)) == 1;
}
