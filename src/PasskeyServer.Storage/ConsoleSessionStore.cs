using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed record OwnedConsoleSession(ConsoleSessionRow Session, UserRow Owner);

internal sealed class ConsoleSessionStore(Database database)
{
    /// <summary>As <see cref="SessionStore.Live"/>, and only for an admin.</summary>
    internal const string Live = """
        FROM console_sessions s JOIN users u ON u.id = s.user_id WHERE s.id = $1 AND s.expires_at > $2 AND u.admin AND NOT u.disabled
        """;

    // Invitations belong to the ordinary session in the admin's browser, or to the console's own until there is one.
    private const string PassInvitationsOn = """
        UPDATE enrollments SET session_id = $3
        WHERE admin_id = $1 AND session_id = (SELECT coalesce(session_id, id) FROM console_sessions WHERE id = $2)
        """;

    private static readonly string s_findLive = $"SELECT {Tables.ConsoleSessions.ColumnsOf("s")}, {Tables.UserWithGroups} {Live}";

    public Task<OwnedConsoleSession?> FindLiveAsync(Guid id, DateTime now) => database.FindAsync(
        new Sql(s_findLive, id, now), row => new OwnedConsoleSession(Tables.ConsoleSessions.Read(row), Tables.User(row)));

    public Task ExtendAsync(Guid id, DateTime until) => database.ChangeAsync(db => db.ConsoleSessions
        .Where(s => s.Id == id && s.ExpiresAt < until).ExecuteUpdateAsync(set => set.SetProperty(s => s.ExpiresAt, until)));

    /// <summary>As <see cref="SignInStore.CommitAsync"/>, and only for an admin.</summary>
    /// <param name="replaced">The session that this browser held until now.</param>
    public Task<WriteResult> OpenAsync(PasskeyUse use, ConsoleSessionRow session, Guid? replaced) =>
        database.WriteAsync(Authority.Standing, use.OwnerId, async db =>
        {
            if (await db.RunAsync(use.Steps()) is not WriteResult.Done and var refusal)
            {
                return refusal;
            }

            var held = db.ConsoleSessions.Where(s => s.UserId == use.OwnerId);

            // Decided under the admin's lock, since a sign-in in another window may have replaced the ordinary session by now.
            // A browser that missed the answer to a sign-in has no live cookie, and then its earlier console session tells.
            session.SessionId = session.SessionId is { } read
                ? (await db.ReplacedSessions.SingleOrDefaultAsync(r => r.Id == read))?.SessionId ?? read
                : await held.Where(s => s.Id == replaced).Select(s => s.SessionId).SingleOrDefaultAsync();
            if (replaced is { } id)
            {
                await db.RunAsync(new Sql(PassInvitationsOn, use.OwnerId, id, session.SessionId ?? session.Id));
            }

            await held.Where(s => s.Id == replaced).ExecuteDeleteAsync();
            await held.OrderByDescending(s => s.ExpiresAt).Skip(ConsoleSessionRow.MaxPerUser - 1).ExecuteDeleteAsync();
            db.Add(session);
            return await db.Users.AnyAsync(u => u.Id == use.OwnerId && u.Admin) ? WriteResult.Done : WriteResult.NotAdmin;
        });

    /// <summary>Notes the ordinary session that its admin has since opened in the same browser.</summary>
    public Task JoinAsync(ConsoleSessionRow console, SessionRow session) => database.CommitAsync(
        Authority.Of(session, session.CreatedAt),
        session.UserId,
        new Sql(PassInvitationsOn, session.UserId, console.Id, session.Id),
        new Sql("UPDATE console_sessions SET session_id = $2 WHERE id = $1", console.Id, session.Id));

    public Task<WriteResult> EndAsync(ConsoleSessionRow session, EventRow record) =>
        database.WriteAsync(Authority.Of(session, record.Time), session.UserId, async db =>
        {
            db.Events.Add(record);
            await db.ConsoleSessions.Where(s => s.Id == session.Id).ExecuteDeleteAsync();
            return WriteResult.Done;
        });
}
