using System.Linq.Expressions;
using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <param name="Prefix">The start of a username's key, or a whole address's key.</param>
/// <param name="Id">A user id that matches too.</param>
internal sealed record UserSearch(string? Prefix = null, Guid? Id = null, string? ExternalId = null);

internal sealed class UserStore(Database database)
{
    public Task<UserRow?> FindAsync(Guid id) => FindAsync(u => u.Id == id);

    public Task<UserRow?> FindByNameAsync(string usernameKey) => FindAsync(u => u.UsernameKey == usernameKey);

    public Task<UserRow?> FindByEmailAsync(string emailKey) => FindAsync(u => u.EmailKey == emailKey);

    public Task<UserRow?> FindByExternalIdAsync(string externalId) => FindAsync(u => u.ExternalId == externalId);

    /// <summary>In the order of their usernames' keys.</summary>
    public Task<List<UserRow>> ListAsync(UserSearch search, string afterKey, int count) =>
        database.ReadAsync(db => Query(db, search, afterKey, count).ToListAsync());

#pragma warning disable CA1310 // The comparisons run in the database, byte for byte.
    private static IQueryable<UserRow> Query(PasskeyDb db, UserSearch search, string afterKey, int count)
    {
        var users = search.ExternalId is null ? db.Users : db.Users.Where(u => u.ExternalId == search.ExternalId);
        if (search.Prefix is not { } prefix)
        {
            return First(users.Where(u => u.UsernameKey.CompareTo(afterKey) > 0));
        }

        // Each half has an index of its own; joined by OR, they would make the planner scan.
        var end = prefix + char.ConvertFromUtf32(0x10FFFF);
        var byName = afterKey.StartsWith(prefix, StringComparison.Ordinal)
            ? users.Where(u => u.UsernameKey.CompareTo(afterKey) > 0 && u.UsernameKey.CompareTo(end) < 0)
            : users.Where(u => u.UsernameKey.CompareTo(prefix) >= 0 && u.UsernameKey.CompareTo(end) < 0);
        var exact = users.Where(u => u.EmailKey == prefix || u.Id == search.Id).OrderBy(u => u.Id).Take(2);
        return First(First(byName).Union(exact).Where(u => u.UsernameKey.CompareTo(afterKey) > 0));

        IQueryable<UserRow> First(IQueryable<UserRow> found) => found.OrderBy(u => u.UsernameKey).Take(count);
    }
#pragma warning restore CA1310

    /// <summary>Changes a user under its lock. The change gives the events to record.</summary>
    public Task<WriteResult> UpdateAsync(Guid id, Func<UserRow, IEnumerable<EventRow>> change) =>
        database.WriteAsync(db => UpdateAsync(db, id, change));

    /// <summary>Removes the user with its passkeys, sessions, tokens and events. Only the record given remains.</summary>
    public async Task<WriteResult> EraseAsync(Guid id, EventRow record)
    {
        var result = await database.WriteAsync(async db =>
        {
            var emailKey = await db.Users.Where(u => u.Id == id).Select(u => u.EmailKey).SingleOrDefaultAsync();
            if (await db.Users.Where(u => u.Id == id).ExecuteDeleteAsync() == 0)
            {
                return WriteResult.NotFound;
            }

            await db.Enrollments.Where(e => e.EmailKey != null && e.EmailKey == emailKey).ExecuteDeleteAsync();
            await db.Events.Where(e => e.UserId == id).ExecuteDeleteAsync();
            db.Events.Add(record);
            return WriteResult.Done;
        });
        await database.ScrubAsync();
        return result;
    }

    internal static async Task<WriteResult> UpdateAsync(PasskeyDb db, Guid id, Func<UserRow, IEnumerable<EventRow>> change)
    {
        if (!await db.LockUserAsync(id))
        {
            return WriteResult.NotFound;
        }

        var user = await db.Users.AsTracking().SingleAsync(u => u.Id == id);
        var (wasDisabled, oldName, oldEmail) = (user.Disabled, user.UsernameKey, user.EmailKey);
        db.Events.AddRange(change(user));
        if (user.Disabled != wasDisabled)
        {
            // On enabling too: a sign-in that raced the disabling must not come back to life.
            await db.Sessions.Where(s => s.UserId == id).ExecuteDeleteAsync();
            await db.Enrollments.Where(e => e.UserId == id && e.Kind != EnrollmentKind.RecoveryCode).ExecuteDeleteAsync();
        }

        if (user.EmailKey != oldEmail)
        {
            if (await db.Users.AnyAsync(u => u.EmailKey == user.EmailKey && u.EmailKey != null))
            {
                return WriteResult.EmailTaken;
            }

            // A link that was mailed elsewhere must no longer open the account.
            await db.Enrollments.Where(e => e.UserId == id && e.EmailKey != null).ExecuteDeleteAsync();
        }

        return await db.TrySaveAsync()
            ? WriteResult.Done
            : user.UsernameKey == oldName ? WriteResult.EmailTaken : WriteResult.UsernameTaken;
    }

    private Task<UserRow?> FindAsync(Expression<Func<UserRow, bool>> match) =>
        database.ReadAsync(db => db.Users.SingleOrDefaultAsync(match));
}
