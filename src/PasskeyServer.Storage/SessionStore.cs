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

    public Task<WriteResult> EndAsync(Guid userId, Guid id, EventRow record) => database.WriteAsync(async db =>
    {
        db.Events.Add(record);
        return await db.Sessions.Where(s => s.Id == id && s.UserId == userId).ExecuteDeleteAsync() == 1
            ? WriteResult.Done
            : WriteResult.NotFound;
    });
}
