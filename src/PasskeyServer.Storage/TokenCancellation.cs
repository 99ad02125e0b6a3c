using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>Cancels the tokens that lead into one account, whoever made them. The caller holds the user's lock.</summary>
internal static class TokenCancellation
{
    /// <summary>Links and recovery codes alike.</summary>
    public static Task CancelTokensAsync(this PasskeyDb db, Guid userId) =>
        db.Enrollments.Where(e => e.UserId == userId).ExecuteDeleteAsync();

    /// <summary>Recovery links that were cancelled must not keep the owner from getting one that works.</summary>
    public static Task FreeRecoveryQuotaAsync(this PasskeyDb db, Guid userId) =>
        db.Mailings.Where(m => m.UserId == userId && m.Kind == EnrollmentKind.RecoveryMail).ExecuteDeleteAsync();
}
