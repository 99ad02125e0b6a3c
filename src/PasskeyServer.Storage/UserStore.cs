using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <param name="Prefix">The start of a username's key, or a whole address's key.</param>
/// <param name="Id">A user id that matches too.</param>
/// <param name="Group">Only its members. It is spelled as the group spells it.</param>
internal sealed record UserSearch(string? Prefix = null, Guid? Id = null, string? ExternalId = null, string? Group = null)
{
    /// <summary>Only those in one of these states.</summary>
    public AccountState[]? States { get; init; }

    public bool AdminsOnly { get; init; }
}

internal sealed class UserStore(Database database)
{
    internal const string Enabled = "SELECT 1 FROM users WHERE id = $1 AND NOT disabled";

    public const int NamesTriedForAMember = 100;

    private static readonly string s_byId = FindBy("id");
    private static readonly string s_byName = FindBy("username_key");
    private static readonly string s_byEmail = FindBy("email_key");
    private static readonly string s_byExternalId = FindBy("external_id");

    public Task<UserRow?> FindAsync(Guid id) => FindAsync(s_byId, id);

    public Task<UserRow?> FindByNameAsync(string usernameKey) => FindInAnySpellingAsync(s_byName, usernameKey);

    public Task<UserRow?> FindByEmailAsync(string emailKey) => FindInAnySpellingAsync(s_byEmail, emailKey);

    public Task<UserRow?> FindByExternalIdAsync(string externalId) => FindAsync(s_byExternalId, externalId);

    /// <summary>In the order of their usernames' keys.</summary>
    public Task<List<UserRow>> ListAsync(UserSearch search, string afterKey, int count) => database.ReadAsync(async db =>
    {
        if (search is { States: null, Group: null })
        {
            return await Query(db.Users, search, afterKey, count).ToListAsync();
        }

        // The index is in order within one state, so each state gives its own first page.
        List<Guid> ids = [];
        foreach (var state in search.States?.Cast<AccountState?>() ?? [null])
        {
            ids.AddRange(await FirstIdsAsync(db, search.Group, count, (users, most) =>
                Query(state is null ? users : users.Where(u => u.State == state.Value), search, afterKey, most)));
        }

        return ids is [] ? [] : await db.Users.Where(u => ids.Contains(u.Id)).OrderBy(u => u.UsernameKey + "").Take(count).ToListAsync();
    });

    public Task<Dictionary<Guid, string>> NamesOfAsync(IEnumerable<Guid?> ids)
    {
        List<Guid> wanted = [.. ids.OfType<Guid>().Distinct()];
        return database.ReadAsync(db => db.Users.Where(u => wanted.Contains(u.Id)).Select(u => new { u.Id, u.Username })
            .ToDictionaryAsync(user => user.Id, user => user.Username));
    }

    /// <summary>
    /// No index has a group's members by name. A large group's are soon met among the next names; a small one's are read and sorted.
    /// </summary>
    /// <param name="first">Gives so many of the users that it is given, by name.</param>
    private static async Task<List<Guid>> FirstIdsAsync(
        PasskeyDb db, string? group, int count, Func<IQueryable<UserRow>, int, IQueryable<UserRow>> first)
    {
        if (group is null)
        {
            return await first(db.Users, count).Select(u => u.Id).ToListAsync();
        }

        var reach = count * NamesTriedForAMember;
        var near = first(db.Users, reach);
        var met = await near.Where(u => db.Memberships.Any(m => m.GroupName == group && m.UserId == u.Id))
            .OrderBy(u => u.UsernameKey).Take(count).Select(u => u.Id).ToListAsync();
        if (met.Count == count || await near.CountAsync() < reach)
        {
            return met;
        }

        // A limit keeps the planner from merging this into the outer query, and so from going through every name after all.
        var members = db.Users.Where(u => db.Memberships.Where(m => m.GroupName == group).Select(m => m.UserId).Contains(u.Id))
            .OrderBy(u => u.Id).Take(int.MaxValue);
        return await first(members, count).Select(u => u.Id).ToListAsync();
    }

#pragma warning disable CA1310 // The comparisons run in the database, byte for byte.
    private static IQueryable<UserRow> Query(IQueryable<UserRow> users, UserSearch search, string afterKey, int count)
    {
        users = search.AdminsOnly ? users.Where(u => u.Admin) : users;
        users = search.ExternalId is null ? users : users.Where(u => u.ExternalId == search.ExternalId);
        if (search.Prefix is not { } prefix)
        {
            return First(users.Where(u => u.UsernameKey.CompareTo(afterKey) > 0));
        }

        // Each half has an index of its own; joined by OR, they would make the planner scan.
        var end = prefix + char.ConvertFromUtf32(0x10FFFF);
        var byName = afterKey.StartsWith(prefix, StringComparison.Ordinal)
            ? users.Where(u => u.UsernameKey.CompareTo(afterKey) > 0 && u.UsernameKey.CompareTo(end) < 0)
            : users.Where(u => u.UsernameKey.CompareTo(prefix) >= 0 && u.UsernameKey.CompareTo(end) < 0);
        var spellings = Mailboxes.Spellings(prefix);
        var exact = users.Where(u => spellings.Contains(u.EmailKey!) || u.Id == search.Id).OrderBy(u => u.Id).Take(spellings.Count + 1);
        return First(First(byName).Union(exact).Where(u => u.UsernameKey.CompareTo(afterKey) > 0));

        IQueryable<UserRow> First(IQueryable<UserRow> found) => found.OrderBy(u => u.UsernameKey).Take(count);
    }
#pragma warning restore CA1310

    internal static Sql IsEnabled(Guid id) => new Sql(Enabled, id).OrElse(WriteResult.AccountDisabled);

    private static string FindBy(string column) => $"SELECT {Tables.UserWithGroups} FROM users u WHERE u.{column} = $1";

    // Where two accounts have one spelling each, the one that was given decides.
    private async Task<UserRow?> FindInAnySpellingAsync(string query, string key)
    {
        foreach (var spelling in Mailboxes.Spellings(key))
        {
            if (await FindAsync(query, spelling) is { } user)
            {
                return user;
            }
        }

        return null;
    }

    private Task<UserRow?> FindAsync(string query, object key) => database.FindAsync(new Sql(query, key), Tables.User);
}
