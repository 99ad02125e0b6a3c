using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>What an account loses at each degree of distrust. Each includes the one before. The caller holds the user's lock.</summary>
internal static class Withdrawals
{
    /// <summary>
    /// Whoever is being shut out may have made a link back in. Every link for a device goes, and each link to an address whose
    /// session is gone, so signing out first does not save it.
    /// </summary>
    public static Task CancelSessionLinksAsync(this PasskeyDb db, Guid userId) => db.Enrollments
        .Where(e => e.UserId == userId)
        .Where(e => e.Kind == EnrollmentKind.Device
            || (e.Kind == EnrollmentKind.AddressCheck && !db.Sessions.Any(s => s.Id == e.SessionId)))
        .ExecuteDeleteAsync();

    /// <summary>Recovery links that were cancelled must not keep the owner from getting one that works.</summary>
    public static Task FreeRecoveryShareAsync(this PasskeyDb db, Guid userId) =>
        db.Mailings.Where(m => m.UserId == userId && m.Kind == EnrollmentKind.RecoveryMail).ExecuteDeleteAsync();

    /// <summary>Links and recovery codes alike.</summary>
    public static Task CancelTokensAsync(this PasskeyDb db, Guid userId) =>
        db.Enrollments.Where(e => e.UserId == userId).ExecuteDeleteAsync();

    public static Task EndConsoleSessionsAsync(this PasskeyDb db, Guid userId) =>
        db.ConsoleSessions.Where(s => s.UserId == userId).ExecuteDeleteAsync();

    /// <summary>Gives the number of sessions that it ended.</summary>
    /// <param name="id">None for all of the user's sessions.</param>
    public static async Task<int> RevokeSessionsAsync(this PasskeyDb db, Guid userId, Guid? id = null)
    {
        var ended = await db.Sessions.Where(s => s.UserId == userId && (id == null || s.Id == id)).ExecuteDeleteAsync();
        await db.CancelSessionLinksAsync(userId);
        if (id is null)
        {
            await db.EndConsoleSessionsAsync(userId);
        }

        // Offline grants too, which a sign-out or an expiry would have left.
        await db.Grants.Where(g => g.UserId == userId && (id == null || (ended > 0 && g.SessionId == id))).ExecuteDeleteAsync();
        return ended;
    }

    /// <summary>Leaves what works again once the user is enabled: passkeys, recovery codes and the address.</summary>
    public static async Task SuspendAsync(this PasskeyDb db, Guid userId)
    {
        await db.RevokeSessionsAsync(userId);
        await db.Enrollments.Where(e => e.UserId == userId && e.Kind != EnrollmentKind.RecoveryCode).ExecuteDeleteAsync();
        await db.FreeRecoveryShareAsync(userId);
    }

    /// <summary>Leaves only the address, and gives the passkeys that it removed.</summary>
    public static async Task<List<PasskeyRow>> RemoveWaysInAsync(this PasskeyDb db, Guid userId)
    {
        await db.SuspendAsync(userId);
        await db.CancelTokensAsync(userId);
        await db.Consents.Where(c => c.UserId == userId).ExecuteDeleteAsync();
        var passkeys = await db.Passkeys.Where(p => p.UserId == userId).ToListAsync();
        db.Passkeys.RemoveRange(passkeys);
        return passkeys;
    }
}
