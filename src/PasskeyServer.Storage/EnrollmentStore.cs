using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class EnrollmentStore(Database database)
{
    public Task<EnrollmentRow?> FindLiveAsync(byte[] hash, DateTime now) =>
        database.ReadAsync(db => db.LiveEnrollments(hash, now).SingleOrDefaultAsync());

    public Task<int> CountRecoveryCodesAsync(Guid userId) =>
        database.ReadAsync(db => db.Enrollments.CountAsync(e => e.UserId == userId && e.Kind == EnrollmentKind.RecoveryCode));

    /// <summary>Makes a user together with the token for its first passkey. A taken address or external id is a taken name too.</summary>
    public Task<WriteResult> InviteNewAsync(Authority by, UserRow user, EnrollmentRow token, params EventRow[] events) =>
        database.WriteAsync(by, async db =>
        {
            db.AddRange([user, token, .. events]);
            return await GroupStore.AdmitAsync(db, user, user.Groups) is not WriteResult.Done and var refusal ? refusal
                : await db.TryClaimAsync(user) && await db.TrySaveAsync() ? await db.RestateAsync(user.Id, WriteResult.Done)
                : WriteResult.UsernameTaken;
        });

    /// <summary>Adds a token to an account, with a change to that account that gives the events to record.</summary>
    /// <param name="mayBeAStranger">
    /// Whether the account's holder may not be the one invited. With a passkey, they keep the account. With none, they lose it.
    /// </param>
    public Task<WriteResult> InviteAsync(
        Authority by, EnrollmentRow token, Func<UserRow, bool> mayBeAStranger, Func<UserRow, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, token.UserId!.Value, async db =>
        {
            var user = await db.Users.SingleAsync(u => u.Id == token.UserId);
            if (user.Disabled)
            {
                return WriteResult.AccountDisabled;
            }

            if (mayBeAStranger(user))
            {
                if (await db.Passkeys.AnyAsync(p => p.UserId == user.Id))
                {
                    return WriteResult.NameHeldByAnother;
                }

                await db.RevokeSessionsAsync(user.Id);
                await db.Enrollments.Where(e => e.UserId == user.Id && e.Kind != EnrollmentKind.Invitation).ExecuteDeleteAsync();
                await db.FreeRecoveryShareAsync(user.Id);
            }

            var result = await UserStore.UpdateAsync(db, user.Id, change);
            db.Enrollments.Add(token);
            return result;
        });

    /// <summary>Makes a token the account's only one.</summary>
    public Task<WriteResult> ReplaceTokensAsync(Authority by, EnrollmentRow token, EventRow record) =>
        database.WriteAsync(by, token.UserId!.Value, async db =>
        {
            await db.CancelTokensAsync(token.UserId.Value);
            db.AddRange(token, record);
            return WriteResult.Done;
        });

    public Task<WriteResult> LinkDeviceAsync(Authority by, EnrollmentRow token, EventRow record) =>
        database.WriteAsync(by, token.UserId!.Value, async db =>
        {
            await db.Enrollments.Where(e => e.UserId == token.UserId && e.Kind == EnrollmentKind.Device)
                .OrderByDescending(e => e.CreatedAt).Skip(EnrollmentRow.MaxDeviceLinksPerUser - 1).ExecuteDeleteAsync();
            db.AddRange(token, record);
            return WriteResult.Done;
        });

    public Task<WriteResult> ReplaceRecoveryCodesAsync(Authority by, Guid userId, IEnumerable<EnrollmentRow> codes, EventRow record) =>
        database.WriteAsync(by, userId, async db =>
        {
            await db.Enrollments.Where(e => e.UserId == userId && e.Kind == EnrollmentKind.RecoveryCode).ExecuteDeleteAsync();
            db.AddRange([.. codes, record]);
            return WriteResult.Done;
        });

    /// <summary>Spends a token together with a change to its account.</summary>
    public Task<WriteResult> SpendAsync(Authority by, EnrollmentRow token, DateTime now, Func<UserRow, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, token.UserId!.Value, async db => await SpendAsync(db, token.Hash, now)
            ? await UserStore.UpdateAsync(db, token.UserId.Value, change)
            : WriteResult.EnrollmentInvalid);

    internal static async Task<bool> SpendAsync(PasskeyDb db, byte[] hash, DateTime now)
    {
        var live = db.LiveEnrollments(hash, now);
        if (await live.SingleOrDefaultAsync() is not { } token || await live.ExecuteDeleteAsync() == 0)
        {
            return false;
        }

        if (token.Kind == EnrollmentKind.Invitation)
        {
            // An invitation is repeated when the first went astray, and whoever got that one must not follow the owner in.
            await db.Enrollments.Where(e => e.UserId == token.UserId && e.Kind == token.Kind && e.CreatedAt <= token.CreatedAt)
                .ExecuteDeleteAsync();
        }

        await db.Mailings.Where(m => m.TokenHash == hash).ExecuteDeleteAsync();
        return true;
    }
}
