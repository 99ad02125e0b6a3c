using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed record OwnedSession(SessionRow Session, UserRow Owner);

internal sealed class SessionStore(Database database)
{
    /// <summary>None if it has ended or expired, or if its owner is disabled.</summary>
    public Task<OwnedSession?> FindLiveAsync(Guid id, DateTime now) =>
        database.ReadAsync(db => db.LiveSession(id, now).SingleOrDefaultAsync());

    public Task TouchAsync(Guid id, DateTime now) => database.ChangeAsync(db =>
        db.Sessions.Where(s => s.Id == id).ExecuteUpdateAsync(set => set.SetProperty(s => s.LastUsedAt, now)));

    public Task<List<SessionRow>> ListAsync(Guid userId, DateTime now) =>
        database.ReadAsync(db => db.Sessions.Where(s => s.UserId == userId && s.ExpiresAt > now).ToListAsync());

    /// <summary>Changes nothing unless the stored hash is still the old one.</summary>
    public Task<WriteResult> RotateAsync(SessionRow session, byte[] oldHash, byte[] newHash, DateTime now) =>
        database.WriteAsync(Authority.Of(session, now), session.UserId, async db =>
            await db.Sessions.Where(s => s.Id == session.Id && s.SecretHash == oldHash).ExecuteUpdateAsync(set => set
                .SetProperty(s => s.SecretHash, newHash)
                .SetProperty(s => s.RotatedAt, now)
                .SetProperty(s => s.LastUsedAt, now)) == 1
                ? WriteResult.Done
                : WriteResult.NotFound);

    /// <summary>As <see cref="ISignInStore.CommitAsync"/>, but it renews a session's passkey check in place of opening one.</summary>
    public Task<WriteResult> ConfirmAsync(PasskeyUse use, SessionRow session, Proof proof) =>
        database.WriteAsync(Authority.Of(session, use.Time), session.UserId, async db =>
        {
            db.Events.AddRange(use.Events);
            await db.Sessions.Where(s => s.Id == session.Id).ExecuteUpdateAsync(set => set
                .SetProperty(s => s.AuthenticatedAt, use.Time)
                .SetProperty(s => s.Proof, proof));
            return await db.UsePasskeyAsync(use);
        });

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
}
