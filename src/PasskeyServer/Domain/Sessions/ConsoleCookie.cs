using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.Sessions;

/// <summary>Holds the console's session. Whatever <c>cookie_domain</c> and <c>origins</c> say, it is for our own page alone.</summary>
internal static class ConsoleCookie
{
    public const string Name = "passkey_admin";

    private static readonly ApiError s_otherSite =
        new(ErrorCodes.CrossSiteRequest, "The console's session serves only pages at public_url. Open the console there.");

    public static List<SessionSecret> Candidates(HttpRequest request, ServerSettings settings) =>
        SessionCookie.SecretsNamed(request, NameUnder(settings));

    /// <summary>A GET counts too: SameSite lets a sibling host's page send the cookie, and CORS may let it read the answer.</summary>
    public static ApiError? RefuseOtherSites(HttpRequest request, ServerSettings settings) =>
        (request.Headers.Origin is { Count: > 0 } origin && origin != settings.WebAuthn.PublicUrl)
        || request.Headers["Sec-Fetch-Site"].ToString() is not ("" or "same-origin" or "none")
            ? s_otherSite
            : null;

    public static void Set(HttpResponse response, SessionSecret secret, TimeSpan maxAge, ServerSettings settings) =>
        response.Cookies.Append(NameUnder(settings), secret.Text, Options(settings, maxAge));

    public static void Forget(HttpResponse response, ServerSettings settings) =>
        response.Cookies.Delete(NameUnder(settings), Options(settings, maxAge: null));

    private static string NameUnder(ServerSettings settings) => SessionCookie.IsSecure(settings) ? $"__Host-{Name}" : Name;

    private static CookieOptions Options(ServerSettings settings, TimeSpan? maxAge) =>
        new() { HttpOnly = true, Secure = SessionCookie.IsSecure(settings), SameSite = SameSiteMode.Strict, MaxAge = maxAge };
}
