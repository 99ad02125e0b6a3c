using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>Finds a request's session. It asks the database every time, so that an ended session stops working at once.</summary>
internal sealed class SessionAuthenticator(SessionStore sessions, SignedTokens tokens)
{
    private static readonly TimeSpan s_lastUsePrecision = TimeSpan.FromMinutes(5);

    public static string? BearerOf(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries) is [var scheme, var token]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
            ? token
            : null;

    public async Task<Outcome<SignedIn>> AuthenticateAsync(HttpRequest request, Call call)
    {
        // Behind forward auth, an app's own bearer arrives with our cookie.
        if (SignedTokens.ReadIfMeantForUs(BearerOf(request), call) is not { } bearer)
        {
            return await ByCookieAsync(request, call);
        }

        return await tokens.SessionOfAsync(bearer, call) is { } id && await sessions.FindLiveAsync(id, call.Now) is { } found
            ? await AdmitAsync(found, call)
            : Errors.Unauthenticated;
    }

    public async Task<Outcome<SignedIn>> ByCookieAsync(HttpRequest request, Call call)
    {
        if (SessionCookie.Candidates(request, call.Settings) is not [_, ..] candidates)
        {
            return Errors.Unauthenticated;
        }

        if (!HttpMethods.IsGet(request.Method) && request.RefuseCrossSite(call.Settings) is { } crossSite)
        {
            return crossSite;
        }

        foreach (var secret in candidates)
        {
            // A refresh token is no cookie: used as one, it would never have to rotate.
            if (await sessions.FindLiveAsync(secret.SessionId, call.Now) is { Session.IsCookie: true } found
                && secret.IsNewestOf(found.Session))
            {
                return await AdmitAsync(found, call);
            }
        }

        return Errors.Unauthenticated;
    }

    private async Task<SignedIn> AdmitAsync(OwnedSession found, Call call)
    {
        if (found.Session.AwaitsFirstUse || call.Now - found.Session.LastUsedAt >= s_lastUsePrecision)
        {
            try
            {
                await sessions.TouchAsync(found.Session.Id, found.Session.NotBeforeCreation(call.Now));
            }
            catch (Exception fault) when (Database.FaultBehind(fault) is not null)
            {
                // A full disk must not sign everyone out over the time of last use.
            }
        }

        return new SignedIn(found.Owner, found.Session);
    }
}
