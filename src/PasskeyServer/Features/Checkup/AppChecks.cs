using PasskeyServer.Domain.WebAuthn;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.Checkup;

/// <summary>Whether iOS and Android can tie the configured apps to the domain. The start has checked how they are spelled.</summary>
internal static class AppChecks
{
    public static IEnumerable<Finding> Run(WebAuthnSettings site) =>
    [
        .. site.AppleApps.Select(Apple),
        .. site.AppleApps.Count > 0 ? [Association(site, "apple-app-site-association")] : Array.Empty<Finding>(),
        .. site.AndroidApps.Select(app => Finding.Ok($"Android app {app.Package} signs in from {AndroidOrigins.Of(app)}.")),
        .. site.AndroidApps.Count > 0 ? [Association(site, "assetlinks.json")] : Array.Empty<Finding>(),
    ];

    private static Finding Apple(string appId) => appId.Split('.') is [var team, var first, ..] && team == first
        ? Finding.Fail($"{appId} has its team id twice.", $"Write it as {appId[(team.Length + 1)..]} in apple_apps.")
        : Finding.Ok($"Apple app {appId} may use passkeys.");

    private static Finding Association(WebAuthnSettings site, string file)
    {
        var url = $"https://{site.RpId}/.well-known/{file}";
        if (WebNames.IsLocalhost(site.RpId) || !site.RpId.Contains('.', StringComparison.Ordinal))
        {
            return Finding.Fail($"Phones cannot fetch {url}.", "Set rp_id to a public domain that has HTTPS on port 443.");
        }

        return site.PublicUrl == $"https://{site.RpId}"
            ? Finding.Ok($"This server answers {url}.")
            : Finding.Warn(
                $"Phones fetch {url}, but this server is at {site.PublicUrl}.", "Forward that path to this server, with no redirect.");
    }
}
