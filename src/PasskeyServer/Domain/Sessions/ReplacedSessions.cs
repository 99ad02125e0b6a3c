using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>A new cookie takes the place of the old one, and no sign-out could reach the old session afterwards. So it ends now.</summary>
internal sealed class ReplacedSessions(SessionStore sessions, ConsoleSessions consoles, ConsoleSessionStore consoleStore)
{
    // Each costs a look-up.
    private const int MaxCookies = 8;

    /// <summary>
    /// The same person, as after an app's <c>prompt=login</c>, stays signed in to their apps, which pass to the new session.
    /// Anyone else is signed out, of the console too.
    /// </summary>
    public async Task EndAsync(HttpRequest request, SessionRow opened, Call call)
    {
        if (!opened.IsCookie)
        {
            return;
        }

        // Under any of our names, since the browser keeps a cookie from before cookie_domain was changed.
        var secrets = request.Headers.Cookie.SelectMany(header => header!.Split(';')).Select(cookie => cookie.Split('=')[0].Trim())
            .Where(SessionCookie.IsOurs).Distinct().SelectMany(name => SessionCookie.SecretsNamed(request, name));
        foreach (var secret in secrets.Take(MaxCookies))
        {
            // Another window's sign-in may replace it first, and is then replaced in turn.
            if (await EndAsync(secret, opened, call) != WriteResult.Done)
            {
                await EndAsync(secret, opened, call);
            }
        }

        if (await consoles.FindAsync(request, call) is var (console, _))
        {
            await (console.UserId == opened.UserId ? consoleStore.JoinAsync(console, opened) : consoles.SignOutAsync(console, call));
        }
    }

    private async Task<WriteResult> EndAsync(SessionSecret secret, SessionRow opened, Call call) =>
        await FindAsync(secret, opened, call) is not { } old || old.Id == opened.Id ? WriteResult.Done
        : old.UserId == opened.UserId ? await sessions.ReplaceAsync(old, opened, call.Now)
        : await sessions.EndAsync(old, (call with { Actor = Actors.User }).Event(EventTypes.SignedOut, old.UserId));

    private async Task<SessionRow?> FindAsync(SessionSecret secret, SessionRow opened, Call call)
    {
        if (await sessions.FindLiveAsync(secret.SessionId, call.Now) is var (session, _))
        {
            return session.IsCookie && secret.IsNewestOf(session) ? session : null;
        }

        // A browser that never got its new cookie comes back with the one before. That opens nothing, but still leads here.
        var next = await sessions.FindReplacedAsync(secret.SessionId) is { } replaced && secret.HasHash(replaced.SecretHash)
            ? (await sessions.FindLiveAsync(replaced.SessionId, call.Now))?.Session
            : null;

        // If the new cookie is in use, it did arrive, and a stranger's copy of the old one must not sign its owner out.
        return next is not null && (next.UserId == opened.UserId || next.AwaitsFirstUse) ? next : null;
    }
}
