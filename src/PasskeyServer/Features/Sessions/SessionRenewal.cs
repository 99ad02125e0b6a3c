using PasskeyServer.Contracts;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.Sessions;

/// <summary>Keeps a session going, and ends it.</summary>
internal sealed class SessionRenewal(SessionStore sessions, SessionAuthenticator authenticator, SignedTokens tokens, KeyRing keys)
{
    public async Task<Outcome<Tokens>> RefreshAsync(string refreshToken, Call call)
    {
        if (SessionSecret.Parse(refreshToken) is not { } given || await FindFamilyAsync(given, call) is not var (session, user))
        {
            return Errors.Unauthenticated;
        }

        var next = given.Successor(keys.Current.RefreshKey);
        if (given.IsNewestOf(session))
        {
            // Losing the race to a copy of this request makes this one a retry.
            if (await sessions.RotateAsync(session, given.Hash(), next.Hash(), call.Now) != WriteResult.Done)
            {
                return await RefreshAsync(refreshToken, call);
            }
        }
        else if (!(next.IsNewestOf(session) && call.Now - session.RotatedAt <= SessionSecret.RetryWindow))
        {
            // Two parties hold this session's tokens, and there is no telling which is its owner.
            var record =
                call.Event(EventTypes.RefreshTokenReused, user.Id, detail: session.Id.ToString(), outcome: ErrorCodes.Unauthenticated);
            await sessions.RevokeAsync(call.Authority, user.Id, session.Id, record);
            return new ApiError(ErrorCodes.Unauthenticated, "This refresh token had been used, so its session was ended. Sign in again.");
        }

        return tokens.AccessToken(user, session, call) with { RefreshToken = next.Text };
    }

    public async Task<Outcome<Tokens>> RefreshAsync(HttpRequest request, Call call) =>
        (await authenticator.ByCookieAsync(request, call)).Failed(out var me, out var error)
            ? error
            : tokens.AccessToken(me.User, me.Session, call);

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

        var result = await SignOutAsync(me.Session, call);
        SessionCookie.Forget(context.Response, me.Session, call.Settings);
        return result.ToError();
    }

    private async Task<OwnedSession?> FindFamilyAsync(SessionSecret secret, Call call) =>
        await sessions.FindLiveAsync(secret.SessionId, call.Now) is { } found && secret.IsInFamilyOf(found.Session) ? found : null;

    private Task<WriteResult> SignOutAsync(SessionRow session, Call call) =>
        sessions.EndAsync(session, (call with { Actor = Actors.User }).Event(EventTypes.SignedOut, session.UserId));
}
