using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>
/// Revokes something together with all that came from it. A passkey opens sessions. A session makes grants, links and recovery codes,
/// which belong to its passkey too. An admin makes invitations.
/// Signing out and expiry are not revocation, and do not come here. The caller holds the user's lock.
/// </summary>
/// <param name="cause">The caller's own record, which says when this happens and who does it.</param>
internal sealed class Revocation(PasskeyDb db, EventRow cause)
{
    // EventTypes lies in a project that this one does not know.
    public const string RecoveryCodesRevoked = "recovery_codes_revoked";
    public const string InvitationsRevoked = "invitations_revoked";

    private readonly GrantRevocation _grants = new(db, cause.Time);

    public bool HasEndedRecoveryCodes { get; private set; }

    /// <summary>Removes passkeys. What has no known passkey may have come from one of these, so it ends too.</summary>
    /// <param name="keptSession">The session that asks for this. It stays, with what it has made.</param>
    public async Task PasskeysAsync(Guid userId, IReadOnlyList<PasskeyRow> removed, Guid? keptSession)
    {
        await RemoveAsync(removed);
        var left = db.Passkeys.Where(p => p.UserId == userId);
        var sessions = await db.Sessions.Where(s => s.UserId == userId && s.Id != keptSession)
            .Where(s => !left.Any(p => p.Id == s.PasskeyId) || (s.StepUpPasskeyId != null && !left.Any(p => p.Id == s.StepUpPasskeyId)))
            .Select(s => s.Id).ToListAsync();
        await _grants.GrantsAsync(db.Grants.Where(g => g.UserId == userId && g.SessionId != keptSession)
            .Where(g => !left.Any(p => p.Id == g.PasskeyId) || (g.StepUpPasskeyId != null && !left.Any(p => p.Id == g.StepUpPasskeyId))));
        await TokensAsync(userId, OwnTokens(userId).Where(e => keptSession == null || e.SessionId != keptSession)
            .Where(e => !left.Any(p => p.Id == e.PasskeyId) || (e.StepUpPasskeyId != null && !left.Any(p => p.Id == e.StepUpPasskeyId))));
        await SessionsAsync(userId, sessions);
        await InvitationsAsync(userId, db.Enrollments.Where(e => !left.Any(p => p.Id == e.PasskeyId)));
    }

    public async Task SessionAsync(SessionRow session)
    {
        // Recovery codes of an earlier release name no session. Any session that was open by then may have made them.
        await TokensAsync(session.UserId, OwnTokens(session.UserId).Where(e => e.SessionId == null && e.CreatedAt >= session.CreatedAt));
        await SessionsAsync(session.UserId, [session.Id]);
    }

    /// <summary>Every session that the user has had, including those that have signed out or expired.</summary>
    public async Task AllSessionsAsync(Guid userId)
    {
        await TokensAsync(userId, db.Enrollments.Where(e => e.UserId == userId && e.Kind != EnrollmentKind.Invitation));
        await db.FreeRecoveryQuotaAsync(userId);
        await EndEverySessionAsync(userId);
    }

    /// <summary>For a new admin. What was made with an ordinary session, or went by mail, must not come to open the console.</summary>
    public Task LinksAndCodesAsync(Guid userId) => TokensAsync(userId, db.Enrollments.Where(e => e.UserId == userId));

    /// <summary>Comes before the change to the user is saved, while they still count as an admin.</summary>
    public async Task AdminAsync(Guid adminId)
    {
        await EndConsoleSessionsAsync(adminId);
        await db.Authors.Where(a => a.AdminId == adminId).ExecuteUpdateAsync(set => set.SetProperty(a => a.NeedsReview, true));
    }

    /// <summary>For a disabled user. It leaves what works again once they are enabled: passkeys, recovery codes and the address.</summary>
    public async Task SuspendAsync(Guid userId)
    {
        await EndEverySessionAsync(userId);
        await AdminAsync(userId);
        await db.Enrollments
            .Where(e => e.UserId == userId && e.Kind != EnrollmentKind.RecoveryCode && e.Kind != EnrollmentKind.PendingRecoveryCode)
            .ExecuteDeleteAsync();
        await db.FreeRecoveryQuotaAsync(userId);
    }

    /// <summary>For a reset or an erasure. It leaves only the address, and gives the passkeys that it removed.</summary>
    public async Task<List<PasskeyRow>> AccountAsync(Guid userId)
    {
        await SuspendAsync(userId);
        await db.CancelTokensAsync(userId);
        await db.Consents.Where(c => c.UserId == userId).ExecuteDeleteAsync();
        var passkeys = await db.Passkeys.Where(p => p.UserId == userId).ToListAsync();
        await RemoveAsync(passkeys);
        return passkeys;
    }

    private async Task RemoveAsync(IReadOnlyList<PasskeyRow> passkeys)
    {
        // The console's sessions go with their passkey, by a foreign key.
        await db.RunAsync([.. passkeys.SelectMany(passkey => new[]
        {
            new Sql("DELETE FROM passkeys WHERE id = $1", passkey.Id), Deletions.Record(Deletions.OfPasskey(passkey.Id)),
        })]);
    }

    // Deleting a session makes the logouts that its apps expect due, by a foreign key.
    private async Task SessionsAsync(Guid userId, List<Guid> ids)
    {
        foreach (var id in ids)
        {
            await _grants.GrantsAsync(db.Grants.Where(g => g.UserId == userId && g.SessionId == id));
            await db.Sessions.Where(s => s.Id == id).ExecuteDeleteAsync();
            await db.ConsoleSessions.Where(s => s.UserId == userId && s.SessionId == id).ExecuteDeleteAsync();
            await TokensAsync(userId, OwnTokens(userId).Where(e => e.SessionId == id));
            await InvitationsAsync(userId, db.Enrollments.Where(e => e.SessionId == id));
        }

        // Whoever is being shut out may have seen any link for another device. They may also have signed out after asking for a link.
        await OwnTokens(userId).Where(e => e.Kind == EnrollmentKind.Device
            || (e.Kind == EnrollmentKind.AddressCheck && !db.Sessions.Any(s => s.Id == e.SessionId))).ExecuteDeleteAsync();
    }

    private async Task EndEverySessionAsync(Guid userId)
    {
        await _grants.GrantsAsync(db.Grants.Where(g => g.UserId == userId));
        await db.Sessions.Where(s => s.UserId == userId).ExecuteDeleteAsync();
        await EndConsoleSessionsAsync(userId);
    }

    private async Task EndConsoleSessionsAsync(Guid userId)
    {
        await db.ConsoleSessions.Where(s => s.UserId == userId).ExecuteDeleteAsync();
        await InvitationsAsync(userId, db.Enrollments);
    }

    /// <summary>The links and codes that the user's own sessions have made.</summary>
    private IQueryable<EnrollmentRow> OwnTokens(Guid userId) => db.Enrollments
        .Where(e => e.UserId == userId && e.Kind != EnrollmentKind.Invitation && e.Kind != EnrollmentKind.RecoveryMail);

    // The record is how the account page knows to offer new codes.
    private async Task TokensAsync(Guid userId, IQueryable<EnrollmentRow> tokens)
    {
        if (await tokens.AnyAsync(e => e.Kind == EnrollmentKind.RecoveryCode || e.Kind == EnrollmentKind.PendingRecoveryCode))
        {
            HasEndedRecoveryCodes = true;
            db.Events.Add(cause.Consequence(RecoveryCodesRevoked, userId));
        }

        await tokens.ExecuteDeleteAsync();
    }

    private async Task InvitationsAsync(Guid adminId, IQueryable<EnrollmentRow> among)
    {
        if (!await db.Users.AnyAsync(u => u.Id == adminId && u.Admin))
        {
            return;
        }

        // These belong to users whose locks are not held, and who may be admins that are being revoked too.
        await db.RunAsync(Locks.Admins);
        var theirs = among.Where(e => e.AdminId == adminId || e.AdminId == EnrollmentRow.UnknownAdmin);
        if (await theirs.ExecuteDeleteAsync() is > 0 and var count)
        {
            db.Events.Add(cause.Consequence(InvitationsRevoked, adminId, $"{count}"));
        }
    }
}
