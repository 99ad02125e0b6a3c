using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>What an invitation says of the person whom it is for.</summary>
internal sealed record Invitee(bool HasAddress, string[] Groups);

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
            db.AddRange([user, .. events]);
            await AddAsync(db, by, token);
            return await GroupStore.AdmitAsync(db, user, user.Groups) is not WriteResult.Done and var refusal ? refusal
                : await db.RunAsync(Mailboxes.ClaimFor(user)) == WriteResult.Done && await db.TrySaveAsync()
                    ? await db.RunAsync(AccountStates.Restate(user.Id))
                    : WriteResult.UsernameTaken;
        });

    /// <summary>Adds a token to an account, with a change to that account that gives the events to record.</summary>
    /// <param name="byNameAlone">Given if whoever holds the name may not be the one invited.</param>
    public Task<WriteResult> InviteAsync(
        Authority by, EnrollmentRow token, EventRow record, Invitee? byNameAlone, Func<UserRow, IEnumerable<EventRow>> change) =>
        database.WriteAsync(by, token.UserId!.Value, async db =>
        {
            var id = token.UserId.Value;
            var refusal = await db.RunAsync(UserStore.IsEnabled(id));
            if (refusal != WriteResult.Done
                || (byNameAlone is not null && (refusal = await HandOverAsync(db, id, byNameAlone, record)) != WriteResult.Done))
            {
                return refusal;
            }

            var result = await users.UpdateAsync(db, by, id, user => [.. change(user), record]);
            await AddAsync(db, by, token);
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

    // Read under the admin's lock, since a sign-in in their browser may have replaced its session while this request was under way.
    private static async Task AddAsync(PasskeyDb db, Authority by, EnrollmentRow token)
    {
        if (by.Provenance.ConsoleSessionId is { } id)
        {
            token.SessionId = await db.ConsoleSessions.Where(s => s.Id == id).Select(s => s.SessionId ?? s.Id).SingleOrDefaultAsync();
        }

        db.Enrollments.Add(token);
    }

    // A holder with a way in of their own keeps the account. Any other loses it.
    private static async Task<WriteResult> HandOverAsync(PasskeyDb db, Guid id, Invitee invitee, EventRow record)
    {
        if (await db.Passkeys.AnyAsync(p => p.UserId == id))
        {
            return WriteResult.NameHeldByAnother;
        }

        // An admin vouches for an address by giving it, or by keeping it in a reset. The '' keeps the planner on the index by user.
        var user = await db.Users.SingleAsync(u => u.Id == id);
        if (user is { ChoseName: true, Email: not null } && !invitee.HasAddress
            && !await db.Events.AnyAsync(e => e.UserId == id && e.Type + "" == "user_reset"))
        {
            return WriteResult.AddressHeldByAnother;
        }

        await new Revocation(db, record).AllSessionsAsync(id);

        // Whoever got an earlier link was not meant to get these groups.
        await (invitee.Groups.Except(user.Groups).Any() ? db.CancelTokensAsync(id) : Task.CompletedTask);
        return WriteResult.Done;
    }
}
