using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>The numbers are stored.</summary>
internal enum DeletionKind
{
    App = 1,
    Group = 2,

    /// <summary>What the audit trail has about a user who is already erased.</summary>
    History = 3,
}

internal sealed record PendingDeletionRow(DeletionKind Kind, string Subject);

/// <summary>
/// Deletions that take a transaction for each batch, so that sign-ins never wait long. The first transaction decides and records
/// one. From then on its subject counts as gone and admits nobody. The rest needs no authority, and the sweeper finishes it if the
/// server stops.
/// </summary>
internal static class PendingDeletions
{
    /// <summary>A condition in SQL: the deletion of the app or group that this column names has not begun.</summary>
    public static string NoneOf(DeletionKind kind, string column) =>
        $"NOT EXISTS (SELECT 1 FROM pending_deletions WHERE kind = {kind:D} AND subject = {column})";

    public static IQueryable<AppRow> LiveApps(this PasskeyDb db) =>
        db.Apps.Where(a => !db.PendingDeletions.Any(d => d.Kind == DeletionKind.App && d.Subject == a.Id));

    public static IQueryable<GroupRow> LiveGroups(this PasskeyDb db) =>
        db.Groups.Where(g => !db.PendingDeletions.Any(d => d.Kind == DeletionKind.Group && d.Subject == g.Name));

    /// <summary>The caller holds the subject's lock. False if its deletion had begun already.</summary>
    public static async Task<bool> BeginDeletionAsync(this PasskeyDb db, DeletionKind kind, string subject) =>
        await db.Database.ExecuteSqlAsync(
            $"INSERT INTO pending_deletions (kind, subject) VALUES ({(int)kind}, {subject}) ON CONFLICT DO NOTHING") == 1;

    /// <summary>Asked under the subject's lock, since another instance may have finished it, and the name may be in use again.</summary>
    public static Task<bool> IsBeingDeletedAsync(this PasskeyDb db, DeletionKind kind, string subject) =>
        Of(db, kind, subject).AnyAsync();

    public static Task EndDeletionAsync(this PasskeyDb db, DeletionKind kind, string subject) => Of(db, kind, subject).ExecuteDeleteAsync();

    /// <param name="subject">None for all of that kind.</param>
    /// <param name="nextBatch">Is given the subject, and ends the deletion with the last batch.</param>
    public static async Task FinishDeletionsAsync(
        this Database database, DeletionKind kind, string? subject, Func<PasskeyDb, string, Task> nextBatch, CancellationToken stopping)
    {
        while (await database.ReadAsync(db => Of(db, kind, subject).FirstOrDefaultAsync(stopping)) is { } pending)
        {
            await database.ChangeGivingWayAsync(db => nextBatch(db, pending.Subject));
        }
    }

    private static IQueryable<PendingDeletionRow> Of(PasskeyDb db, DeletionKind kind, string? subject) =>
        db.PendingDeletions.Where(d => d.Kind == kind && (subject == null || d.Subject == subject));
}
