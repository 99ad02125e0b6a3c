using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class EnrollmentStore(Database database)
{
    public Task<EnrollmentRow?> FindLiveAsync(byte[] hash, DateTime now) =>
        database.ReadAsync(db => db.LiveEnrollments(hash, now).SingleOrDefaultAsync());

    public Task<List<EnrollmentRow>> ListMailedAsync(string emailKey, EnrollmentKind kind, DateTime since) =>
        database.ReadAsync(db => db.Enrollments.Where(e => e.EmailKey == emailKey && e.Kind == kind && e.CreatedAt > since).ToListAsync());

    /// <summary>Makes a user together with the token for its first passkey. False if its name, address or external id is taken.</summary>
    public async Task<bool> TryInviteNewAsync(UserRow user, EnrollmentRow token, params EventRow[] events) =>
        await database.WriteAsync(async db =>
        {
            db.AddRange([user, token, .. events]);
            return await db.TrySaveAsync() ? WriteResult.Done : WriteResult.UsernameTaken;
        }) == WriteResult.Done;

    /// <summary>Adds a token to an account, with a change to that account that gives the events to record.</summary>
    public Task<WriteResult> AddAsync(EnrollmentRow token, Func<UserRow, IEnumerable<EventRow>> change) => database.WriteAsync(async db =>
    {
        var result = await UserStore.UpdateAsync(db, token.UserId!.Value, change);
        db.Enrollments.Add(token);
        // The address may have changed since it was looked up, and a link to the old one would outlive that change.
        return result == WriteResult.Done
            && token.Kind == EnrollmentKind.RecoveryMail
            && !await db.Users.AnyAsync(u => u.Id == token.UserId && u.EmailKey == token.EmailKey)
                ? WriteResult.NotFound
                : result;
    });

    /// <summary>A sign-up has no account yet, and so nothing to record.</summary>
    public Task AddSignUpAsync(EnrollmentRow token) => database.InsertAsync(token);

    public Task<WriteResult> ReplaceRecoveryCodesAsync(Guid userId, IEnumerable<EnrollmentRow> codes, EventRow record) =>
        database.WriteAsync(async db =>
        {
            if (!await db.LockUserAsync(userId))
            {
                return WriteResult.SessionEnded;
            }

            await db.Enrollments.Where(e => e.UserId == userId && e.Kind == EnrollmentKind.RecoveryCode).ExecuteDeleteAsync();
            db.AddRange([.. codes, record]);
            return WriteResult.Done;
        });

    /// <summary>Spends a token together with a change to its account.</summary>
    public Task<WriteResult> SpendAsync(EnrollmentRow token, DateTime now, Func<UserRow, IEnumerable<EventRow>> change) =>
        database.WriteAsync(async db =>
            await db.LockUserAsync(token.UserId!.Value) && await db.LiveEnrollments(token.Hash, now).ExecuteDeleteAsync() == 1
                ? await UserStore.UpdateAsync(db, token.UserId.Value, change)
                : WriteResult.EnrollmentInvalid);
}
