using System.Globalization;
using OpenIddict.Abstractions;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Storage;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>What an authorization request must meet, pushed or not, beyond the syntax that OpenIddict checks.</summary>
internal static class AuthorizeRules
{
    public static readonly OAuthError UnregisteredRedirect =
        OAuthError.InvalidRequest("redirect_uri is missing, or is not one of the app's redirectUris, letter for letter.");

    public static OAuthError? Check(OpenIddictRequest request, AppRow? app) => app switch
    {
        null => OAuthError.UnknownApp,
        _ when !HasRegisteredRedirect(request, app) => UnregisteredRedirect,
        _ when !app.Grants.Contains(AppGrants.AuthorizationCode) => OAuthError.LacksGrant(AppGrants.AuthorizationCode),
        { Public: true } when request.CodeChallenge is null =>
            OAuthError.InvalidRequest("code_challenge is missing. A public app must use PKCE with S256."),
        _ when request.CodeChallenge is { } challenge && !(challenge.Length == 43 && Bytes.TryDecode(challenge, out _)) =>
            OAuthError.InvalidRequest("code_challenge is not a SHA-256 hash in base64url without padding."),
        _ when request.GetResources().Except(app.Resources).Any() => OAuthError.UnlistedResource,
        _ when request.HasPromptValue("none") && request.HasPromptValue("create") =>
            OAuthError.InvalidRequest("prompt=none goes with no other value."),
        _ when request.HasParameter("max_age") && MaxAgeOf(request) is null =>
            OAuthError.InvalidRequest("max_age must be a whole number of seconds, from 0."),
        _ when request.Nonce is { } nonce && TokenSize.JsonBytes(nonce) - "\"\"".Length > TokenSize.MaxNonceBytes =>
            OAuthError.InvalidRequest($"nonce is over {TokenSize.MaxNonceBytes} bytes, which would make the ID token too long."),
        _ => null,
    };

    public static bool HasRegisteredRedirect(OpenIddictRequest request, AppRow app) =>
        request.RedirectUri is { } address && AppAddresses.Includes(app.RedirectUris, address);

    public static long? MaxAgeOf(OpenIddictRequest request) =>
        long.TryParse((string?)request["max_age"], NumberStyles.None, CultureInfo.InvariantCulture, out var seconds) ? seconds : null;
}
