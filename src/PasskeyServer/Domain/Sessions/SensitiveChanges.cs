using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>Decides whether a session may make a change that needs a recent passkey check, such as adding a way in.</summary>
internal sealed class SensitiveChanges(HomeCookie home, ConsoleSessions consoles)
{
    private static readonly ApiError s_stale = new(
        ErrorCodes.ReauthenticationRequired, "This needs a recent passkey check. Make one through /v1/me/confirm, then try again.");

    private static readonly ApiError s_needsConsole = new(
        ErrorCodes.ConsoleSessionRequired,
        "An admin can do this only on public_url, while signed in to the console too. Sign in at /admin, then try again.");

    /// <summary>Gives the call to make the change with.</summary>
    public async Task<Outcome<Call>> AdmitAsync(SignedIn me, HttpRequest request, Call call) =>
        (await AdmitBegunAsync(me, request, call)).Failed(out var admitted, out var error)
        || (error = Refuse(me, request, call)) is not null
            ? error
            : admitted;

    /// <summary>For a ceremony's second half. The check was recent when it began, but the user may have become an admin.</summary>
    public async Task<Outcome<Call>> AdmitBegunAsync(SignedIn me, HttpRequest request, Call call)
    {
        // Other apps get to see an admin's ordinary cookie and tokens, which must not lead to a passkey that opens the console.
        InConsole? console = null;
        if (me.User.Admin
            && ((await consoles.AuthenticateAsync(request, call)).Failed(out console, out _) || console.User.Id != me.User.Id))
        {
            return s_needsConsole;
        }

        return me.Making(call) with { Authority = Authority.ForSensitiveChange(me.Session, console?.Session, call.Now) };
    }

    /// <summary>The browser adds the host-only cookie to a sibling page's requests too, so the page counts as well.</summary>
    public bool IsAtHome(SignedIn me, HttpRequest request, Call call) => call.Settings.Sessions.CookieDomain is null
        || !me.Session.IsCookie
        || (home.Vouches(request, me.Session, call) && request.IsFromOurPage(call));

    private ApiError? Refuse(SignedIn me, HttpRequest request, Call call)
    {
        // An automatic upgrade showed no prompt, so its session is stale from the start.
        if (!me.Session.Proof.HasFlag(Proof.UserPresent) || call.Now - me.Session.AuthenticatedAt > call.Settings.Sessions.ReauthWindow)
        {
            return s_stale;
        }

        // A sibling host that sees the shared cookie could otherwise add a passkey of its own, and sign in to every app with that.
        return IsAtHome(me, request, call) ? null : WriteResult.AwayFromHome.ToError();
    }
}
