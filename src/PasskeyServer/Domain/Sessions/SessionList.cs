using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>One user's sessions, for that user or an administrator.</summary>
internal sealed class SessionList(SessionStore sessions)
{
    /// <summary>Newest first.</summary>
    public async Task<Outcome<Page<Session>>> ListAsync(Guid userId, Guid? current, PageQuery page, Call call) =>
        Paging.Read(page).Failed(out var paging, out var error)
            ? error
            : paging.OfAll(
                await sessions.ListAsync(userId, call.Now),
                session => $"{long.MaxValue - session.CreatedAt.Ticks} {session.Id}",
                session => ToWire(session, session.Id == current));

    /// <param name="id">None for all of them.</param>
    public async Task<ApiError?> RevokeAsync(Guid userId, Guid? id, Call call, bool mayEndCodes = true)
    {
        var record = call.Event(EventTypes.SessionRevoked, userId, detail: id?.ToString() ?? "all");
        return (await sessions.RevokeAsync(call.Authority, userId, id, record, mayEndCodes)).ToError();
    }

    private static Session ToWire(SessionRow session, bool current) => new(
        session.Id.ToString(),
        current,
        session.CreatedAt,
        session.NotBeforeCreation(session.LastUsedAt),
        session.ExpiresAt,
        Devices.BrowserOf(session.UserAgent),
        Devices.PlatformOf(session.UserAgent),
        session.UserAgent,
        session.Address);
}
