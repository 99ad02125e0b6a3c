using Microsoft.EntityFrameworkCore;

namespace PasskeyServer.Storage;

internal sealed record OwnedSession(SessionRow Session, UserRow Owner);

internal sealed class SessionStore(Database database)
{
    /// <summary>None if it has ended or expired, or if its owner is disabled.</summary>
    public Task<OwnedSession?> FindLiveAsync(Guid id, DateTime now) => database.ReadAsync(db =>
        (from session in db.Sessions
         join user in db.Users on session.UserId equals user.Id
         where session.Id == id && session.ExpiresAt > now && !user.Disabled
         select new OwnedSession(session, user)).SingleOrDefaultAsync());

    public Task TouchAsync(Guid id, DateTime now) => database.ChangeAsync(db =>
        db.Sessions.Where(s => s.Id == id).ExecuteUpdateAsync(set => set.SetProperty(s => s.LastUsedAt, now)));

    public Task<List<SessionRow>> ListAsync(Guid userId, DateTime now) =>
        database.ReadAsync(db => db.Sessions.Where(s => s.UserId == userId && s.ExpiresAt > now).ToListAsync());

    /// <summary>Changes nothing unless the stored hash is still the old one.</summary>
    public Task<WriteResult> RotateAsync(Guid id, byte[] oldHash, byte[] newHash, DateTime now) => database.WriteAsync(async db =>
        await db.Sessions.Where(s => s.Id == id && s.SecretHash == oldHash).ExecuteUpdateAsync(set => set
            .SetProperty(s => s.SecretHash, newHash)
            .SetProperty(s => s.RotatedAt, now)
            .SetProperty(s => s.LastUsedAt, now)) == 1
            ? WriteResult.Done
            : WriteResult.NotFound);

    /// <summary>As <see cref="ISignInStore.CommitAsync"/>, but it renews a session's passkey check in place of opening one.</summary>
    public Task<WriteResult> ConfirmAsync(PasskeyUse use, SessionRow session, Proof proof) => database.WriteAsync(async db =>
    {
        if (!await db.TryInsertAsync(use.Ceremony))
        {
            return WriteResult.CeremonyUsed;
        }

        var passkey = db.Passkeys.Where(p => p.Id == use.PasskeyId);
        var moved = await passkey.Where(p => !use.CounterMustRise || p.SignCount < use.SignCount || p.SignCount == 0)
            .ExecuteUpdateAsync(set => set
            .SetProperty(p => p.SignCount, p => Math.Max(p.SignCount, use.SignCount))
            .SetProperty(p => p.BackupEligible, use.BackupEligible)
            .SetProperty(p => p.BackedUp, use.BackedUp)
            .SetProperty(p => p.LastUsedAt, use.Time));
        if (moved == 0)
        {
            return await passkey.AnyAsync() ? WriteResult.CounterRegressed : WriteResult.CredentialUnknown;
        }

        db.Events.AddRange(use.Events);
        var renewed = await db.Sessions.Where(s => s.Id == session.Id).ExecuteUpdateAsync(set => set
            .SetProperty(s => s.AuthenticatedAt, use.Time)
            .SetProperty(s => s.Proof, proof));
        return renewed == 1 ? WriteResult.Done : WriteResult.SessionEnded;
    });

    /// <summary>Ends a session at its holder's wish.</summary>
    public Task<WriteResult> EndAsync(Guid id, EventRow record) => database.WriteAsync(async db =>
    {
        db.Events.Add(record);
        return await db.Sessions.Where(s => s.Id == id).ExecuteDeleteAsync() == 1 ? WriteResult.Done : WriteResult.NotFound;
    });

    /// <summary>Ends a session that is no longer trusted.</summary>
    /// <param name="id">None for all of the user's sessions.</param>
    public Task<WriteResult> RevokeAsync(Guid userId, Guid? id, EventRow record) => database.WriteAsync(async db =>
    {
        var exists = await db.LockUserAsync(userId);
        var ended = await db.Sessions.Where(s => s.UserId == userId && (id == null || s.Id == id)).ExecuteDeleteAsync();
        await db.CancelDeviceLinksAsync(userId);
        db.Events.Add(record);
        return ended > 0 || (id is null && exists) ? WriteResult.Done : WriteResult.NotFound;
    });
}
