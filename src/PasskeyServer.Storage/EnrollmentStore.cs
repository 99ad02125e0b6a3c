using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class EnrollmentStore(Database database, UserChanges users)
{
    private const string Live = "FROM enrollments WHERE hash = $1 AND (expires_at IS NULL OR expires_at > $2)";

    // An invitation is repeated when the first went astray, and whoever got that one must not follow the owner in.
    private const string CancelEarlierInvitations = """
        DELETE FROM enrollments
        WHERE hash <> $1 AND kind = $2 AND user_id = (SELECT user_id FROM enrollments WHERE hash = $1 AND kind = $2)
          AND created_at <= (SELECT created_at FROM enrollments WHERE hash = $1)
        """;

    private static readonly string s_findLive = $"SELECT {Tables.Enrollments.Columns} {Live}";

    public Task<EnrollmentRow?> FindLiveAsync(byte[] hash, DateTime now) =>
        database.FindAsync(new Sql(s_findLive, hash, now), Tables.Enrollments.Read);

    /// <summary>Makes a user together with the token for its first passkey. A taken address or external id is a taken name too.</summary>
    public Task<WriteResult> InviteNewAsync(Authority by, UserRow user, EnrollmentRow token, params EventRow[] events) =>
        database.WriteAsync(by, async db =>
        {
            db.AddRange([user, token, .. events]);
            return await GroupStore.AdmitAsync(db, user, user.Groups) is not WriteResult.Done and var refusal ? refusal
                : await db.RunAsync(Mailboxes.ClaimFor(user)) == WriteResult.Done && await db.TrySaveAsync()
                    ? await db.RunAsync(AccountStates.Restate(user.Id))
                    : WriteResult.UsernameTaken;
        });

    /// <summary>Adds a token to an account, with a change to that account that gives the events to record.</summary>
    /// <param name="isByNameAlone">
    /// Whoever holds the name may then not be the one invited. With a passkey, they keep the account. With none, they lose it.
    /// </param>
    public Task<WriteResult> InviteAsync(
        Authority by, EnrollmentRow token, EventRow record, bool isByNameAlone, Func<UserRow, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, token.UserId!.Value, async db =>
        {
            var id = token.UserId.Value;
            if (await db.RunAsync(UserStore.IsEnabled(id)) is not WriteResult.Done and var refusal)
            {
                return refusal;
            }

            if (isByNameAlone)
            {
                if (await db.Passkeys.AnyAsync(p => p.UserId == id))
                {
                    return WriteResult.NameHeldByAnother;
                }

                await new Revocation(db, record).AllSessionsAsync(id);
                await db.Enrollments.Where(e => e.UserId == id && e.Kind == EnrollmentKind.RecoveryMail).ExecuteDeleteAsync();
                await db.FreeRecoveryQuotaAsync(id);
            }

            var result = await users.UpdateAsync(db, by, id, user => [.. change(user), record]);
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

    /// <summary>Spends a token together with a change to its account.</summary>
    public Task<WriteResult> SpendAsync(Authority by, EnrollmentRow token, DateTime now, Func<UserRow, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, token.UserId!.Value, async db => await db.RunAsync(Spend(token.Hash, now)) == WriteResult.Done
            ? await users.UpdateAsync(db, by, token.UserId.Value, change)
            : WriteResult.EnrollmentInvalid);

    internal static Sql[] Spend(byte[] hash, DateTime now) =>
    [
        new(CancelEarlierInvitations, hash, (int)EnrollmentKind.Invitation),
        new Sql($"DELETE {Live}", hash, now).OrElse(WriteResult.EnrollmentInvalid),
        new("DELETE FROM mailings WHERE token_hash = $1", hash),
    ];
}
