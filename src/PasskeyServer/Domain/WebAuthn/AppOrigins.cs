using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Domain.WebAuthn;

/// <summary>The origins that the configured mobile apps report. They count in a ceremony, but not for CORS or cookies.</summary>
internal static class AppOrigins
{
    public static IEnumerable<string> Of(WebAuthnSettings settings)
    {
        var android = settings.AndroidApps.Select(AndroidOrigins.Of);

        // An Apple app reports the RP ID as its origin, even where public_url is on a subdomain or another port.
        return settings.AppleApps.Count > 0 ? android.Append($"https://{settings.RpId}") : android;
    }
}
