using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

/// <summary>An app's secret or a webhook that a former admin may still know.</summary>
/// <param name="AdminName">None if they have been erased.</param>
/// <param name="AppId">None for a webhook.</param>
internal sealed record UnreviewedSecret(Guid AdminId, string? AdminName, Guid SubjectId, string? AppId);

/// <summary>Who made each secret. Revoking an admin cannot end those without breaking the apps, so they are listed for review.</summary>
internal static class Authors
{
    private const string Insert = "INSERT INTO authors (admin_id, subject_id, needs_review) VALUES ($1, $2, FALSE) ON CONFLICT DO NOTHING";

    /// <summary>No step for the admin key or a command.</summary>
    public static Sql[] Record(Authority by, Guid subjectId) => by.Provenance.AdminId is { } adminId
        ? [new(Insert, adminId, subjectId)]
        : [];

    /// <summary>For a webhook's new secret, which its earlier authors have not seen.</summary>
    public static Sql[] Replace(Authority by, Guid subjectId) =>
        [new("DELETE FROM authors WHERE subject_id = $1", subjectId), .. Record(by, subjectId)];

    public static Task<List<UnreviewedSecret>> ListUnreviewedAsync(this Database database) => database.ReadAsync(db => db.Authors
        .Where(a => a.NeedsReview && (db.AppSecrets.Any(s => s.Id == a.SubjectId) || db.Webhooks.Any(w => w.Id == a.SubjectId)))
        .OrderBy(a => a.SubjectId)
        .Select(a => new UnreviewedSecret(
            a.AdminId,
            db.Users.Where(u => u.Id == a.AdminId).Max(u => u.Username),
            a.SubjectId,
            db.AppSecrets.Where(s => s.Id == a.SubjectId).Max(s => s.AppId)))
        .ToListAsync());
}
