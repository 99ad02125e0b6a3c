using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed class RecoveryCodeStore(Database database)
{
    private const string FindCode = "SELECT 1 FROM enrollments WHERE user_id = $1 AND hash = $2 AND kind = $3";
    private const string IsPending = "EXISTS (SELECT 1 FROM enrollments WHERE hash = $2 AND user_id = $1 AND kind = $4)";

    public Task<int> CountAsync(Guid userId) =>
        database.ReadAsync(db => db.Enrollments.CountAsync(e => e.UserId == userId && e.Kind == EnrollmentKind.RecoveryCode));

    /// <summary>Whether the user's latest codes ended with the session or the passkey that had made them.</summary>
    // Joining the type to '' keeps the planner on the index by user.
    public async Task<bool> WereRevokedAsync(Guid userId) => Revocation.RecoveryCodesRevoked == await database.ReadAsync(db => db.Events
        .Where(e => e.UserId == userId && (e.Type + "" == Revocation.RecoveryCodesRevoked || e.Type + "" == "recovery_codes_created"))
        .OrderByDescending(e => e.Id).Select(e => e.Type).FirstOrDefaultAsync());

    /// <summary>Pending codes replace only earlier pending ones. Others replace all.</summary>
    public Task<WriteResult> ReplaceAsync(Authority by, Guid userId, IReadOnlyList<EnrollmentRow> codes, EventRow record) =>
        database.WriteAsync(by, userId, async db =>
        {
            var kind = codes[0].Kind;
            await db.Enrollments.Where(e => e.UserId == userId && (e.Kind == EnrollmentKind.PendingRecoveryCode || e.Kind == kind))
                .ExecuteDeleteAsync();
            db.AddRange([.. codes, record]);
            return WriteResult.Done;
        });

    /// <summary>Takes one of the new codes as proof that they were seen. It is safe to repeat.</summary>
    public Task<WriteResult> ConfirmAsync(Authority by, Guid userId, byte[] codeHash) => database.CommitAsync(
        by,
        userId,
        [
            .. Confirm(userId, codeHash),
            new Sql(FindCode, userId, codeHash, (int)EnrollmentKind.RecoveryCode).OrElse(WriteResult.EnrollmentInvalid),
            AccountStates.Restate(userId),
        ]);

    /// <summary>Steps that put the pending codes in place of the old ones, if this is one of them.</summary>
    internal static Sql[] Confirm(Guid userId, byte[] codeHash)
    {
        object[] values = [userId, codeHash, (int)EnrollmentKind.RecoveryCode, (int)EnrollmentKind.PendingRecoveryCode];
        return
        [
            new($"DELETE FROM enrollments WHERE user_id = $1 AND kind = $3 AND {IsPending}", values),
            new($"UPDATE enrollments SET kind = $3 WHERE user_id = $1 AND kind = $4 AND {IsPending}", values),
        ];
    }
}
