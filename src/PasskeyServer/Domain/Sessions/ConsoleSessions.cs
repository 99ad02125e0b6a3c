using PasskeyServer.Contracts;
using PasskeyServer.Domain.Users;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>The console's live session that a request has proved, and its admin.</summary>
internal sealed record InConsole(UserRow User, ConsoleSessionRow Session, DateTime ExpiresAt)
{
    /// <summary>The call as this admin's: its events name them, and its changes fail once the session has ended.</summary>
    public Call Making(Call call) => call with
    {
        Actor = Actors.Admin,
        AdminId = User.Id,
        Authority = Authority.Of(Session, call.Now),
        IsStale = call.Now > FreshUntil(call),
    };

    public AdminSession ToWire(Call call) => new(User.ToWire(), ExpiresAt, FreshUntil(call));

    private DateTime FreshUntil(Call call) => Session.CreatedAt + call.Settings.Sessions.ReauthWindow;
}

/// <summary>Finds a request's session in the console, and keeps it going while it is used.</summary>
internal sealed class ConsoleSessions(ConsoleSessionStore sessions)
{
    public static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(30);
    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(8);

    // One screen's requests share a write.
    private static readonly TimeSpan s_precision = TimeSpan.FromSeconds(5);

    private static readonly ApiError s_none = new(
        ErrorCodes.Unauthenticated, "No live session of the console came with this request. Sign in at /admin, or send the admin key.");

    /// <summary>Whether the request is the console's to answer, even if its cookie has run out and is gone.</summary>
    public static bool IsMeant(HttpRequest request, Call call) => SessionAuthenticator.BearerOf(request) is null
        && (ConsoleCookie.Candidates(request, call.Settings) is not [] || request.Headers["Sec-Fetch-Site"] == "same-origin");

    public async Task<Outcome<InConsole>> AuthenticateAsync(HttpRequest request, Call call) =>
        ConsoleCookie.RefuseOtherSites(request, call.Settings) is { } crossSite ? crossSite
        : await FindAsync(request, call) is var (session, admin) ? new InConsole(admin, session, await ExtendAsync(session, call))
        : s_none;

    /// <summary>The session that the browser holds, whichever page is asking.</summary>
    public async Task<OwnedConsoleSession?> FindAsync(HttpRequest request, Call call)
    {
        foreach (var secret in ConsoleCookie.Candidates(request, call.Settings))
        {
            if (await sessions.FindLiveAsync(secret.SessionId, call.Now) is { } found && secret.HasHash(found.Session.SecretHash))
            {
                return found;
            }
        }

        return null;
    }

    public Task<WriteResult> SignOutAsync(ConsoleSessionRow session, Call call) =>
        sessions.EndAsync(session, (call with { Actor = Actors.User }).Event(EventTypes.ConsoleSignedOut, session.UserId));

    private async Task<DateTime> ExtendAsync(ConsoleSessionRow session, Call call)
    {
        var until = new[] { call.Now + IdleLimit, session.CreatedAt + Lifetime }.Min();
        try
        {
            if (until - session.ExpiresAt >= s_precision)
            {
                await sessions.ExtendAsync(session.Id, until);
                return until;
            }
        }
        catch (Exception fault) when (Database.FaultBehind(fault) is not null)
        {
            // With a full disk the session ends sooner, and until then the admin can still look.
        }

        return session.ExpiresAt;
    }
}
