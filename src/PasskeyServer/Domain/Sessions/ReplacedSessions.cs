using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>A new cookie takes the place of the old one, and no sign-out could reach the old session afterwards. So it ends now.</summary>
internal sealed class ReplacedSessions(SessionStore sessions)
{
    // Each costs a look-up.
    private const int MaxCookies = 8;

    /// <summary>
    /// The same person, as after an app's <c>prompt=login</c>, stays signed in to their apps, which pass to the new session.
    /// Anyone else is signed out.
    /// </summary>
    public async Task EndAsync(HttpRequest request, SessionRow opened, Call call)
    {
        // Under any of our names, since the browser keeps a cookie from before cookie_domain was changed.
        var secrets = request.Headers.Cookie.SelectMany(header => header!.Split(';')).Select(cookie => cookie.Split('=')[0].Trim())
            .Where(SessionCookie.IsOurs).Distinct().SelectMany(name => SessionCookie.SecretsNamed(request, name));
        foreach (var secret in opened.IsCookie ? secrets.Take(MaxCookies) : [])
        {
            if (await sessions.FindLiveAsync(secret.SessionId, call.Now) is { Session: { IsCookie: true } old } && secret.IsNewestOf(old))
            {
                await (old.UserId == opened.UserId
                    ? sessions.ReplaceAsync(old, opened, call.Now)
                    : sessions.EndAsync(old, (call with { Actor = Actors.User }).Event(EventTypes.SignedOut, old.UserId)));
            }
        }
    }
}
