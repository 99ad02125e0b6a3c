using System.Text.Json.Serialization;
using PasskeyServer.Platform.Settings;

namespace PasskeyServer.Features.WellKnown;

/// <summary>WebAuthn Level 3's related origins.</summary>
internal sealed record RelatedOrigins(IReadOnlyList<string> Origins)
{
    // Browsers need honour only the first five domain labels, so origins that need no entry go last and use up none.
    public static RelatedOrigins Of(WebAuthnSettings settings) =>
        new([.. settings.Origins.OrderBy(origin => WebNames.IsWithin(WebNames.HostOf(origin), settings.RpId))]);
}

internal sealed record PasskeyEndpoints(string Enroll, string Manage)
{
    public static PasskeyEndpoints Of(WebAuthnSettings settings) => new($"{settings.PublicUrl}/", $"{settings.PublicUrl}/");
}

internal sealed record AppleAssociation([property: JsonPropertyName("webcredentials")] AppleService WebCredentials);

internal sealed record AppleService(IReadOnlyList<string> Apps);

/// <summary>A Digital Asset Links statement.</summary>
internal sealed record AssetLink(IReadOnlyList<string> Relation, AssetLinkTarget Target)
{
    // Credential Manager asks for both.
    private static readonly string[] s_relations =
        ["delegate_permission/common.handle_all_urls", "delegate_permission/common.get_login_creds"];

    public static AssetLink[] Of(IEnumerable<AndroidApp> apps) =>
    [
        .. apps.GroupBy(app => app.Package, app => BitConverter.ToString(app.Fingerprint).Replace('-', ':'))
            .Select(app => new AssetLink(s_relations, new AssetLinkTarget("android_app", app.Key, [.. app.Distinct()]))),
    ];
}

internal sealed record AssetLinkTarget(
    string Namespace,
    [property: JsonPropertyName("package_name")] string PackageName,
    [property: JsonPropertyName("sha256_cert_fingerprints")] IReadOnlyList<string> Fingerprints);
