using Microsoft.AspNetCore.HttpOverrides;
using Microsoft.Extensions.Primitives;
using PasskeyServer.Domain.Returns;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.Gate;

/// <summary>The request that a proxy asks about. Anyone can describe one, so it shapes a refusal and never admits.</summary>
/// <param name="Site">Its origin.</param>
/// <param name="IsBySubrequest">From nginx, which takes nothing but 2xx, 401 and 403 for an answer.</param>
internal sealed record Visit(string Url, Uri Site, bool IsPage, bool IsBySubrequest)
{
    // Kestrel, and nginx in front of it, refuse a request line of more than 8 KB.
    private const int MaxSignInUrl = 8_000;

    /// <summary>None where the proxy describes none.</summary>
    public static Visit? Of(HttpRequest request, ServerSettings settings)
    {
        var original = request.Headers["X-Original-URL"].FirstOrDefault();
        var url = original ?? Forwarded(request, settings);
        var isPage = request.Headers.Accept.ToString().Contains("text/html", StringComparison.OrdinalIgnoreCase);
        return Uri.TryCreate(url, UriKind.Absolute, out var parsed) && parsed.Scheme is "http" or "https"
            ? new Visit(url, new Uri(parsed, "/"), isPage, IsBySubrequest: original is not null)
            : null;
    }

    /// <summary>
    /// Whether the request is for the sign-in page itself. A proxy may report another port than the browser used, and the page is
    /// then known by the gate's own redirect, which has come back to the gate.
    /// </summary>
    public bool IsToSignInPage(ServerSettings settings)
    {
        var (visited, signIn) = (new Uri(Url), new Uri(settings.WebAuthn.PublicUrl));
        return visited.Host == signIn.Host && visited.AbsolutePath == "/"
            && (visited.Port == signIn.Port
                || visited.Query.StartsWith($"?return_to={Uri.EscapeDataString(Site.AbsoluteUri)}", StringComparison.Ordinal));
    }

    /// <summary>With the way back, where that is allowed: to the page, or to its site if the page's address is too long.</summary>
    public string SignInUrl(ServerSettings settings, string? prompt = null) => new[] { Url, Site.AbsoluteUri }
        .Select(url => ReturnAddress.Accept(url, settings)?.SignInUrl(settings, prompt))
        .FirstOrDefault(url => url?.Length <= MaxSignInUrl)
        ?? $"{settings.WebAuthn.PublicUrl}/{(prompt is null ? "" : $"?prompt={prompt}")}";

    private static string? Forwarded(HttpRequest request, ServerSettings settings)
    {
        var headers = request.Headers;
        if (First(headers["X-Forwarded-Host"]) is not { } host || headers["X-Forwarded-Uri"].FirstOrDefault() is not ['/', ..] path)
        {
            return null;
        }

        // From one of trusted_proxies, the header has already been taken out and made the request's own scheme.
        var scheme = First(headers["X-Forwarded-Proto"])
            ?? (headers.ContainsKey(ForwardedHeadersDefaults.XOriginalProtoHeaderName) ? request.Scheme : null)
            ?? new Uri(settings.WebAuthn.PublicUrl).Scheme;
        return $"{scheme}://{host}{path}";
    }

    // Each proxy of a chain may add its own. The first is the visitor's.
    private static string? First(StringValues header) => header.FirstOrDefault()?.Split(',')[0].Trim();
}
