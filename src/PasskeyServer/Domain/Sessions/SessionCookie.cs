using PasskeyServer.Platform.Http;
using PasskeyServer.Platform.Settings;
using PasskeyServer.Storage;

namespace PasskeyServer.Domain.Sessions;

internal static class SessionCookie
{
    private const string Name = "passkey_session";

    // Each costs a look-up.
    private const int MaxCandidates = 8;

    /// <summary>Under any settings, since a browser keeps the cookies that earlier ones gave it. The Caddy recipe lists them too.</summary>
    public static readonly IReadOnlyList<string> OurNames =
    [
        .. from name in new[] { Name, ConsoleCookie.Name, HomeCookie.Name, RedirectCounter.CookieName }
           from prefix in new[] { "", "__Host-", "__Secure-" }
           select prefix + name,
    ];

    /// <summary>Ours may come beside another installation's, whose cookie_domain covers this host.</summary>
    public static List<SessionSecret> Candidates(HttpRequest request, ServerSettings settings) =>
        SecretsNamed(request, NameUnder(settings));

    public static List<SessionSecret> SecretsNamed(HttpRequest request, string name) =>
        [.. request.CookiesNamed(name).Select(SessionSecret.Parse).OfType<SessionSecret>().Take(MaxCandidates)];

    public static void Set(HttpResponse response, SessionSecret secret, ServerSettings settings) =>
        response.Cookies.Append(NameUnder(settings), secret.Text, Options(settings, settings.Sessions.SessionTtl));

    /// <summary>Removes the cookie, if that is how the session was held.</summary>
    public static void Forget(HttpResponse response, SessionRow ended, ServerSettings settings)
    {
        if (ended.IsCookie)
        {
            response.Cookies.Delete(NameUnder(settings), Options(settings, maxAge: null));
        }
    }

    public static bool IsOurs(string name) => OurNames.Contains(name);

    /// <summary>Whether a browser would send it there. Cookies know no ports.</summary>
    public static bool Reaches(Uri site, ServerSettings settings) =>
        (site.Scheme == Uri.UriSchemeHttps || !IsSecure(settings) || WebNames.IsLocalhost(site.Host))
        && (settings.Sessions.CookieDomain is { } domain
            ? WebNames.IsWithin(site.Host, domain)
            : site.Host == WebNames.HostOf(settings.WebAuthn.PublicUrl));

    // Browsers enforce the prefixes: __Host- keeps a sibling subdomain from planting a session of its own.
    private static string NameUnder(ServerSettings settings) => (IsSecure(settings), settings.Sessions.CookieDomain) switch
    {
        (true, null) => $"__Host-{Name}",
        (true, _) => $"__Secure-{Name}",
        _ => Name,
    };

    public static bool IsSecure(ServerSettings settings) => settings.WebAuthn.PublicUrl.StartsWith("https:", StringComparison.Ordinal);

    // Lax, so that a link from another site to a page behind forward auth arrives signed in.
    private static CookieOptions Options(ServerSettings settings, TimeSpan? maxAge) => new()
    {
        HttpOnly = true,
        Secure = IsSecure(settings),
        SameSite = SameSiteMode.Lax,
        Domain = settings.Sessions.CookieDomain,
        MaxAge = maxAge,
    };
}
