using Microsoft.AspNetCore.Http.HttpResults;
using PasskeyServer.Contracts;
using PasskeyServer.Platform.Http;

namespace PasskeyServer.Features.WellKnown;

/// <summary>The files by which browsers, phones and password managers learn who may use this site's passkeys.</summary>
internal static class WellKnownEndpoints
{
    public static void MapWellKnown(this IEndpointRouteBuilder routes)
    {
        // No rate limit: they cost nothing, and Apple's and Google's crawlers remember a refusal.
        var files = routes.MapGroup("/.well-known").WithTags("Platforms").For(Audience.Anyone);
        files.MapGet("/webauthn", ListOrigins)
            .Named("getRelatedOrigins", "The origins that may use this RP ID's passkeys");
        files.MapGet("/passkey-endpoints", ListPages)
            .Named("getPasskeyEndpoints", "Where a password manager sends people to add or manage passkeys");
        files.MapGet("/apple-app-site-association", ListAppleApps)
            .Named("getAppleAssociation", "The Apple apps that may use this RP ID's passkeys");
        files.MapGet("/assetlinks.json", ListAndroidApps)
            .Named("getAssetLinks", "The Android apps that may use this RP ID's passkeys");
    }

    private static Ok<RelatedOrigins> ListOrigins(Call call) => TypedResults.Ok(RelatedOrigins.Of(call.Settings.WebAuthn));

    private static Ok<PasskeyEndpoints> ListPages(Call call) => TypedResults.Ok(PasskeyEndpoints.Of(call.Settings.WebAuthn));

    private static Results<Ok<AppleAssociation>, ApiError> ListAppleApps(Call call) => call.Settings.WebAuthn.AppleApps is [_, ..] apps
        ? TypedResults.Ok(new AppleAssociation(new AppleService(apps)))
        : new ApiError(ErrorCodes.NotFound, "No Apple app is associated with this site. To add one, set apple_apps.");

    private static Results<Ok<AssetLink[]>, ApiError> ListAndroidApps(Call call) => call.Settings.WebAuthn.AndroidApps is [_, ..] apps
        ? TypedResults.Ok(AssetLink.Of(apps))
        : new ApiError(ErrorCodes.NotFound, "No Android app is associated with this site. To add one, set android_apps.");
}
