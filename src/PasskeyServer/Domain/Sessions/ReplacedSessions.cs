using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>
/// A new cookie takes the place of the old one, as after an app's <c>prompt=login</c>. Signing out then ends only the new session,
/// so what the person had granted in this browser must go with that one.
/// </summary>
internal sealed class ReplacedSessions(SessionAuthenticator sessions, GrantStore grants)
{
    public async Task HandOverAsync(HttpRequest request, SessionRow opened, Call call)
    {
        if (opened.IsCookie && !(await sessions.ByCookieAsync(request, call)).Failed(out var old, out _) && old.User.Id == opened.UserId)
        {
            await grants.MoveAsync(old.Session, opened, call.Now);
        }
    }
}
