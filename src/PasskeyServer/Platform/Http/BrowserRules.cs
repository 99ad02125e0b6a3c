using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Options;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Platform.Http;

/// <summary>What other sites may do with this one: read its answers, embed it, and use its cookie.</summary>
internal static class BrowserRules
{
    private const string OpenerPolicy = "Cross-Origin-Opener-Policy";

    private const string Policy =
        "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
        + "font-src data:; base-uri 'self'; form-action 'self'; frame-ancestors ";

    private static readonly ApiError s_crossSite = new(
        ErrorCodes.CrossSiteRequest,
        "The session cookie serves only pages at public_url or in origins. Add this page's origin to origins.");

    public static void UseBrowserRules(this WebApplication app)
    {
        var settings = app.Services.GetRequiredService<IOptionsMonitor<ServerSettings>>();
        app.Use((context, next) =>
        {
            AddSecurityHeaders(context.Response.Headers, settings.CurrentValue.WebAuthn.TopOrigins);
            return next(context);
        });
        app.UseCors();
    }

    /// <summary>Stricter than <see cref="RefuseCrossSite"/>, which also trusts <c>origins</c>.</summary>
    public static bool IsFromOurPage(this HttpRequest request, Call call) => request.Headers.Origin is { Count: > 0 } origin
        ? origin == call.Settings.WebAuthn.PublicUrl
        : request.Headers["Sec-Fetch-Site"].ToString() is "" or "same-origin";

    /// <summary>For a request that sets the cookie, or changes something by it. One that names no site is not from a browser.</summary>
    public static ApiError? RefuseCrossSite(this HttpRequest request, ServerSettings settings)
    {
        var trusted = request.Headers.Origin is { Count: > 0 } origin
            ? settings.WebAuthn.Origins.Contains(origin.ToString())
            : request.Headers["Sec-Fetch-Site"].ToString() is "" or "same-origin" or "none";
        return trusted ? null : s_crossSite;
    }

    /// <summary>
    /// For every answer on the way of a sign-in that may run in a popup, redirects too: one without it cuts the popup off from its opener.
    /// </summary>
    public static void KeepOpener(this HttpResponse response) => response.Headers[OpenerPolicy] = "unsafe-none";

    /// <summary>For a page that not even <c>top_origins</c> may embed.</summary>
    public static void ForbidFraming(this HttpResponse response) => AddSecurityHeaders(response.Headers, new HashSet<string>());

    /// <summary>Lets this answer hold one script element with exactly this text.</summary>
    public static void AllowInlineScript(this HttpResponse response, string text)
    {
        var hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(text)));
        var policy = response.Headers.ContentSecurityPolicy.ToString();
        response.Headers.ContentSecurityPolicy = policy.Replace("script-src", $"script-src 'sha256-{hash}'", StringComparison.Ordinal);
    }

    private static void AddSecurityHeaders(IHeaderDictionary headers, IReadOnlySet<string> topOrigins)
    {
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "same-origin";
        headers[OpenerPolicy] = "same-origin";
        if (topOrigins.Count == 0)
        {
            headers.ContentSecurityPolicy = Policy + "'none'";
            headers.XFrameOptions = "DENY";
        }
        else
        {
            headers.ContentSecurityPolicy = Policy + string.Join(' ', topOrigins);
        }
    }
}
