using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>Decides whether a session may make a change that needs a recent passkey check, such as adding a way in.</summary>
internal sealed class SensitiveChanges(HomeCookie home, AppStore apps)
{
    private static readonly ApiError s_stale = new(
        ErrorCodes.ReauthenticationRequired, "This needs a recent passkey check. Make one through /v1/me/confirm, then try again.");

    private static readonly ApiError s_awayFromHome = new(
        ErrorCodes.ReauthenticationRequired,
        "With cookie_domain and an app, a cookie session can do this only on public_url, after a passkey check there. "
        + "Send the person to the account page there, or use a token session.");

    public async Task<ApiError?> RefuseAsync(SignedIn me, HttpRequest request, Call call)
    {
        // An automatic upgrade showed no prompt, so its session is stale from the start.
        if (!me.Session.Proof.HasFlag(Proof.UserPresent) || call.Now - me.Session.AuthenticatedAt > call.Settings.Sessions.ReauthWindow)
        {
            return s_stale;
        }

        // A sibling host that sees the shared cookie could otherwise add a passkey of its own, and sign in to every app with that.
        // The browser adds the host-only cookie to a sibling page's requests too, so the page counts as well.
        var isAtHome = home.Vouches(request, me.Session, call) && request.IsFromOurPage(call);
        return call.Settings.Sessions.CookieDomain is not null && me.Session.IsCookie && !isAtHome && await apps.AnyAsync()
            ? s_awayFromHome
            : null;
    }
}
