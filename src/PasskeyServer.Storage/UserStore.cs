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

    /// <summary>Changes a user under its lock. The change gives the events to record.</summary>
    public Task<WriteResult> UpdateAsync(Authority by, Guid id, Func<UserRow, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, id, db => UpdateAsync(db, id, change));

    /// <summary>Removes every way into an account, with a change that is given the removed passkeys and gives the events.</summary>
    public Task<WriteResult> ResetAsync(Authority by, Guid id, Func<UserRow, List<PasskeyRow>, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, id, async db =>
        {
            var removed = await db.RemoveWaysInAsync(id);
            return await UpdateAsync(db, id, user => change(user, removed));
        });

    /// <summary>Removes the user with its passkeys, sessions, tokens and events. Only the record given remains.</summary>
    public async Task<WriteResult> EraseAsync(Authority by, Guid id, EventRow record)
    {
        var result = await database.WriteAsync(by, id, async db =>
        {
            // Two admins' erasures can meet in the events of what they did to each other.
            await db.RunAsync(Locks.Admins);
            var user = await db.Users.Where(u => u.Id == id).Select(u => new { u.EmailKey, u.ExternalId }).SingleAsync();
            var spellings = user.EmailKey is null ? [] : Mailboxes.Spellings(user.EmailKey);
            await db.KeepFarewellAsync(id, user.ExternalId);
            await db.Users.Where(u => u.Id == id).ExecuteDeleteAsync();

            // Sign-up links hold the address too. Another account's links are that account's, and under its lock.
            await db.Enrollments.Where(e => e.EmailKey != null && spellings.Contains(e.EmailKey) && e.Kind == EnrollmentKind.SignUpMail)
                .ExecuteDeleteAsync();
            await db.Events.Where(e => e.UserId == id).ExecuteDeleteAsync();

            // What they did as an admin stays on record, but not from where.
            await db.Events.Where(e => e.ActorId == id).ExecuteUpdateAsync(set => set.SetProperty(e => e.Address, (string?)null));
            db.Events.Add(record);
            return WriteResult.Done;
        });
        await database.ScrubAsync();
        return result;
    }

    /// <summary>The caller holds the user's lock.</summary>
    internal static async Task<WriteResult> UpdateAsync(PasskeyDb db, Guid id, Func<UserRow, IEnumerable<EventRow>> change)
    {
        var user = await db.Users.AsTracking().SingleAsync(u => u.Id == id);
        var (wasDisabled, oldName, oldEmail, oldExternalId) = (user.Disabled, user.UsernameKey, user.EmailKey, user.ExternalId);
        var (oldGroups, wasAdmin) = (user.Groups, user.Admin);
        db.Events.AddRange(change(user));
        if (await GroupStore.AdmitAsync(db, user, user.Groups.Except(oldGroups)) is not WriteResult.Done and var refusal)
        {
            return refusal;
        }

        if (user.Disabled != wasDisabled)
        {
            await db.SuspendAsync(id);
        }

        if (user.Admin != wasAdmin)
        {
            // What was made with an ordinary session, or went by mail, must not come to open the console.
            await (user.Admin ? db.CancelTokensAsync(id) : db.EndConsoleSessionsAsync(id));
            await db.FreeRecoveryShareAsync(id);
        }

        var claim = await db.RunAsync(Mailboxes.Claim(
            id, user.EmailKey == oldEmail ? null : user.EmailKey, user.UsernameKey == oldName ? null : user.UsernameKey));
        if (claim != WriteResult.Done)
        {
            return claim;
        }

        if (user.EmailKey != oldEmail)
        {
            await db.FreeRecoveryShareAsync(id);

            // A link that went to the old address, from us or from an administrator, must no longer open the account.
            await db.Enrollments.Where(e => e.UserId == id && (e.EmailKey != null || e.Kind == EnrollmentKind.Invitation))
                .ExecuteDeleteAsync();
        }

        var hasNewExternalId = user.ExternalId is not null && user.ExternalId != oldExternalId;
        if (hasNewExternalId && await db.Users.AnyAsync(u => u.ExternalId == user.ExternalId))
        {
            return WriteResult.ExternalIdTaken;
        }

        return await db.TrySaveAsync() ? WriteResult.Done
            : user.UsernameKey != oldName ? WriteResult.UsernameTaken
            : hasNewExternalId ? WriteResult.ExternalIdTaken
            : WriteResult.EmailTaken;
    }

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
