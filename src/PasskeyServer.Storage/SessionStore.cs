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

    private const string StepUp = """
        UPDATE sessions SET authenticated_at = $2, proof = $3, step_up_passkey_id = CASE
            WHEN passkey_id = $4 THEN step_up_passkey_id WHEN coalesce(step_up_passkey_id, $4) = $4 THEN $4 ELSE $5 END
        WHERE id = $1
        """;

    private const string ForgetOldestReplaced = """
        DELETE FROM replaced_sessions WHERE session_id = $1
            AND id <= (SELECT id FROM replaced_sessions WHERE session_id = $1 ORDER BY id DESC LIMIT 1 OFFSET $2)
        """;

    private static readonly string s_findLive = $"SELECT {Tables.Sessions.ColumnsOf("s")}, {Tables.UserWithGroups} {Live}";

    public Task<OwnedSession?> FindLiveAsync(Guid id, DateTime now) =>
        database.FindAsync(new Sql(s_findLive, id, now), row => new OwnedSession(Tables.Sessions.Read(row), Tables.User(row)));

    /// <summary>The live session that an app knows by this <c>sid</c>, which may be that of a session that it has replaced.</summary>
    public async Task<OwnedSession?> FindBySidAsync(Guid sid, DateTime now) => await FindLiveAsync(sid, now)
        ?? (await FindReplacedAsync(sid) is { } replaced ? await FindLiveAsync(replaced.SessionId, now) : null);

    public Task<ReplacedSessionRow?> FindReplacedAsync(Guid id) => database.FindAsync(
        new Sql("SELECT session_id, secret_hash FROM replaced_sessions WHERE id = $1", id),
        row => new ReplacedSessionRow(id, row.Id(), row.Bytes()));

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
        [.. use.Steps(), new(StepUp, session.Id, use.Time, (int)proof, use.PasskeyId, SessionRow.SeveralPasskeys)]);

    /// <summary>Ends a session at its holder's wish.</summary>
    public Task<WriteResult> EndAsync(SessionRow session, EventRow record) =>
        database.WriteAsync(Authority.Of(session, record.Time), session.UserId, async db =>
        {
            db.Events.Add(record);
            await db.Sessions.Where(s => s.Id == session.Id).ExecuteDeleteAsync();
            return WriteResult.Done;
        });

    /// <summary>Ends a session, and hands what it has made to a newer one of the same user. Each keeps its own passkey.</summary>
    public Task<WriteResult> ReplaceAsync(SessionRow old, SessionRow next, DateTime now) => database.CommitAsync(
        Authority.Of(next, now),
        next.UserId,
        new Sql($"SELECT 1 {Live}", old.Id, now).OrElse(WriteResult.NotFound),
        new Sql("UPDATE grants SET session_id = $3 WHERE user_id = $1 AND session_id = $2", next.UserId, old.Id, next.Id),
        new Sql("UPDATE enrollments SET session_id = $3 WHERE user_id = $1 AND session_id = $2", next.UserId, old.Id, next.Id),
        new Sql("UPDATE enrollments SET session_id = $3 WHERE admin_id = $1 AND session_id = $2", next.UserId, old.Id, next.Id),
        new Sql("UPDATE console_sessions SET session_id = $3 WHERE user_id = $1 AND session_id = $2", next.UserId, old.Id, next.Id),
        new Sql("UPDATE sessions SET last_used_at = $2 WHERE id = $1", next.Id, next.CreatedAt.AddMilliseconds(-1)),
        new Sql("UPDATE logouts SET session_id = $2 WHERE session_id = $1", old.Id, next.Id),
        new Sql("UPDATE replaced_sessions SET session_id = $2 WHERE session_id = $1", old.Id, next.Id),
        new Sql("INSERT INTO replaced_sessions (id, session_id, secret_hash) VALUES ($1, $2, $3)", old.Id, next.Id, old.SecretHash),
        new Sql(ForgetOldestReplaced, next.Id, ReplacedSessionRow.MaxPerSession),
        new Sql("DELETE FROM sessions WHERE id = $1", old.Id));

    /// <summary>Ends a session that is no longer trusted.</summary>
    /// <param name="id">None for all of the user's sessions.</param>
    public Task<WriteResult> RevokeAsync(Authority by, Guid userId, Guid? id, EventRow record, bool mayEndCodes = true) =>
        database.WriteAsync(by, userId, async db =>
        {
            db.Events.Add(record);
            var revocation = new Revocation(db, record);
            if (id is null)
            {
                await revocation.AllSessionsAsync(userId);
            }
            else if (await db.Sessions.SingleOrDefaultAsync(s => s.Id == id && s.UserId == userId) is { } session)
            {
                await revocation.SessionAsync(session);
            }
            else
            {
                return WriteResult.NotFound;
            }

            return revocation.HasEndedRecoveryCodes && !mayEndCodes ? WriteResult.AwayFromHome : WriteResult.Done;
        });

    /// <summary>The caller holds the user's lock.</summary>
    internal static Sql[] Open(SessionRow session) =>
        [new(EndOldest, session.UserId, SessionRow.MaxPerUser - 1), Tables.Sessions.Insert(session)];
}
