using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Domain.Sessions;

/// <summary>
/// Detects a redirect loop between the sign-in page, which finds a session, and a site that finds none. It counts in a short-lived
/// cookie how often in a row a browser has been sent to the same URL.
/// </summary>
internal static class RedirectCounter
{
    public const string CookieName = "passkey_redirects";

    // Each round takes two or three redirects, and browsers give up after twenty.
    private const int MaxRounds = 5;

    private static readonly TimeSpan s_longestRound = TimeSpan.FromSeconds(10);

    /// <summary>Counts one more redirect to the URL. After a loop, the count starts again.</summary>
    public static bool IsLoop(HttpContext context, string url, Call call)
    {
        var name = SessionCookie.IsSecure(call.Settings) ? $"__Host-{CookieName}" : CookieName;
        var target = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(url)), 0, 8);
        var rounds = context.Request.CookiesNamed(name).FirstOrDefault()?.Split('.') is [var counted, var count] && counted == target
            && int.TryParse(count, NumberStyles.None, CultureInfo.InvariantCulture, out var parsed)
                ? parsed
                : 0;

        var isLoop = rounds >= MaxRounds;
        context.Response.Cookies.Append(name, $"{target}.{(isLoop ? 0 : rounds + 1)}", new CookieOptions
        {
            HttpOnly = true,
            Secure = SessionCookie.IsSecure(call.Settings),
            SameSite = SameSiteMode.Lax,
            MaxAge = s_longestRound,
        });
        return isLoop;
    }
}
