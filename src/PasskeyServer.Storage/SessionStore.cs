using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed record OwnedSession(SessionRow Session, UserRow Owner);

internal sealed class SessionStore(Database database)
{
    /// <summary>Finds nothing if the session <c>$1</c> has ended, or has expired at <c>$2</c>, or if its owner is disabled.</summary>
    internal const string Live =
        "FROM sessions s JOIN users u ON u.id = s.user_id WHERE s.id = $1 AND s.expires_at > $2 AND NOT u.disabled";

    private const string Rotate =
        "UPDATE sessions SET secret_hash = $3, rotated_at = $4, last_used_at = $4 WHERE id = $1 AND secret_hash = $2";

    private const string EndOldest = """
        DELETE FROM sessions WHERE user_id = $1 AND id <= (SELECT id FROM sessions WHERE user_id = $1 ORDER BY id DESC LIMIT 1 OFFSET $2)
        """;

    private static readonly string s_findLive = $"SELECT {Tables.Sessions.ColumnsOf("s")}, {Tables.UserWithGroups} {Live}";

    public Task<OwnedSession?> FindLiveAsync(Guid id, DateTime now) =>
        database.FindAsync(new Sql(s_findLive, id, now), row => new OwnedSession(Tables.Sessions.Read(row), Tables.User(row)));

    public Task TouchAsync(Guid id, DateTime now) =>
        database.CommitAsync(new Sql("UPDATE sessions SET last_used_at = $2 WHERE id = $1", id, now));

    public Task<List<SessionRow>> ListAsync(Guid userId, DateTime now) =>
        database.ReadAsync(db => db.Sessions.Where(s => s.UserId == userId && s.ExpiresAt > now).ToListAsync());

    /// <summary>Changes nothing unless the stored hash is still the old one.</summary>
    public Task<WriteResult> RotateAsync(SessionRow session, byte[] oldHash, byte[] newHash, DateTime now) => database.CommitAsync(
        Authority.Of(session, now), session.UserId, new Sql(Rotate, session.Id, oldHash, newHash, now).OrElse(WriteResult.NotFound));

    /// <summary>As <see cref="SignInStore.CommitAsync"/>, but it renews a session's passkey check in place of opening one.</summary>
    public Task<WriteResult> ConfirmAsync(PasskeyUse use, SessionRow session, Proof proof) => database.CommitAsync(
        Authority.Of(session, use.Time),
        session.UserId,
        [.. use.Steps(), new("UPDATE sessions SET authenticated_at = $2, proof = $3 WHERE id = $1", session.Id, use.Time, (int)proof)]);

    /// <summary>Ends a session at its holder's wish.</summary>
    public Task<WriteResult> EndAsync(SessionRow session, EventRow record) =>
        database.WriteAsync(Authority.Of(session, record.Time), session.UserId, async db =>
        {
            db.Events.Add(record);
            await db.Sessions.Where(s => s.Id == session.Id).ExecuteDeleteAsync();
            return WriteResult.Done;
        });

    /// <summary>Ends a session that is no longer trusted.</summary>
    /// <param name="id">None for all of the user's sessions.</param>
    public Task<WriteResult> RevokeAsync(Authority by, Guid userId, Guid? id, EventRow record) =>
        database.WriteAsync(by, userId, async db =>
        {
            db.Events.Add(record);
            return await db.RevokeSessionsAsync(userId, id) > 0 || id is null ? WriteResult.Done : WriteResult.NotFound;
        });

    /// <summary>The caller holds the user's lock.</summary>
    internal static Sql[] Open(SessionRow session) =>
        [new(EndOldest, session.UserId, SessionRow.MaxPerUser - 1), Tables.Sessions.Insert(session)];
}
