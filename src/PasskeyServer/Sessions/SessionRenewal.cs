using PasskeyServer.Contracts;
using PasskeyServer.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Sessions;

/// <summary>Keeps a session going, and ends it.</summary>
internal sealed class SessionRenewal(SessionStore sessions, SessionAuthenticator authenticator, SignedTokens tokens)
{
    public async Task<Outcome<Tokens>> RefreshAsync(HttpRequest request, Call call) =>
        (await authenticator.ByCookieAsync(request, call)).Failed(out var me, out var error) ? error : tokens.AccessToken(me.User, me.Session, call);

    /// <summary>A token whose session has already ended is no error: the caller has what it asked for.</summary>
    public async Task<ApiError?> LogOutAsync(string refreshToken, Call call)
    {
        if (SessionSecret.Parse(refreshToken) is { } secret && await FindFamilyAsync(secret, call) is { } found)
        {
            await SignOutAsync(found.Session, call);
        }

        return null;
    }

    public async Task<ApiError?> LogOutAsync(HttpContext context, Call call)
    {
        if ((await authenticator.AuthenticateAsync(context.Request, call)).Failed(out var me, out var error))
        {
            return error;
        }

        await SignOutAsync(me.Session, call);
        if (me.Session.IsCookie)
        {
            SessionCookie.Clear(context.Response, call.Settings);
        }

        return null;
    }

    private async Task<OwnedSession?> FindFamilyAsync(SessionSecret secret, Call call) =>
        await sessions.FindLiveAsync(secret.SessionId, call.Now) is { } found && secret.IsInFamilyOf(found.Session) ? found : null;

    private Task<WriteResult> SignOutAsync(SessionRow session, Call call) =>
        sessions.EndAsync(session.UserId, session.Id, (call with { Actor = Actors.User }).Event(EventTypes.SignedOut, session.UserId));
}
