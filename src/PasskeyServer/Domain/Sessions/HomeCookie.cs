using PasskeyServer.Domain.Keys;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

/// <summary>
/// With <c>cookie_domain</c>, every sibling host sees the session cookie. This second one stays with our own host, and signing in
/// to an app takes both.
/// </summary>
internal sealed class HomeCookie(Stamps stamps)
{
    public const string Name = "passkey_home";

    private const string Purpose = "home-cookie";

    /// <param name="origin">Where the ceremony ran, as the authenticator signed it. A sibling could forge an Origin header.</param>
    public void Set(HttpResponse response, SessionRow session, string origin, Call call)
    {
        if (call.Settings.Sessions.CookieDomain is not null && session.IsCookie && origin == call.Settings.WebAuthn.PublicUrl)
        {
            response.Cookies.Append(NameFor(call), stamps.Make(Purpose, session.Id.ToString(), call.Now), new CookieOptions
            {
                HttpOnly = true,
                Secure = SessionCookie.IsSecure(call.Settings),
                SameSite = SameSiteMode.Lax,
                MaxAge = session.ExpiresAt - call.Now,
            });
        }
    }

    public bool Vouches(HttpRequest request, SessionRow session, Call call) => call.Settings.Sessions.CookieDomain is null
        || request.CookiesNamed(NameFor(call)).Any(stamp => stamps.Read(Purpose, session.Id.ToString(), stamp) is not null);

    private static string NameFor(Call call) => SessionCookie.IsSecure(call.Settings) ? $"__Host-{Name}" : Name;
}
