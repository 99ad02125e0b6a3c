using System.Security.Claims;
using System.Security.Cryptography;
using System.Text;
using OpenIddict.Abstractions;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Storage;
using static OpenIddict.Server.OpenIddictServerEvents;
using Private = OpenIddict.Abstractions.OpenIddictConstants.Claims.Private;
using Types = OpenIddict.Abstractions.OpenIddictConstants.TokenTypeIdentifiers;

namespace PasskeyServer.Features.OpenId.Protocol;

/// <summary>Tells OpenIddict what lies behind a code or token. It then checks whose it is, the redirect address and PKCE.</summary>
internal sealed class PresentedTokens(GrantStore grants, WaitingStore waiting, AppDirectory apps, AppKeys keys, SealedHints hints)
{
    /// <summary>Names an access token's grant. There is no <c>sid</c>, which is what opens our own API.</summary>
    public const string GrantClaim = "grant_id";

    public static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(5);

    public static readonly OAuthError NoSuchPush = new(
        "invalid_request_uri", "The pushed request has expired or has been used. Start again from the app.");

    private static readonly OAuthError s_ended = OAuthError.InvalidToken(
        "The code or token is unknown or has expired, or it ended with its session, its consent, or the user's access to the app.");

    private static readonly OAuthError s_expired = new("expired_token", "The device code has expired.");

    public static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    public static SpentCeremonyRow SpentFormOf(ClaimsPrincipal token) =>
        new(token.GetExpirationDate()!.Value.UtcDateTime, Guid.Parse(token.GetClaim("jti")!));

    public async ValueTask FindAsync(ValidateTokenContext step)
    {
        var exchange = Exchange.Of(step);
        var wanted = step.ValidTokenTypes;
        if (wanted.Contains(Types.Private.RequestToken))
        {
            exchange.Pushed = await waiting.FindPushedAsync(Hash(step.Token), exchange.Call.Now);
            step.Principal = exchange.Pushed is { } pushed ? Describe(pushed) : null;
            step.RejectWith(step.Principal is null ? NoSuchPush : null);
        }
        else if (wanted.Overlaps([Types.RefreshToken, Types.Private.AuthorizationCode, Types.Private.DeviceCode])
            && SessionSecret.Parse(step.Token) is { } secret)
        {
            step.RejectWith(await FindGrantAsync(step, secret, wanted.Count == 1 ? wanted.Single() : Types.RefreshToken));
        }
        else if (wanted.SetEquals([Types.IdentityToken]) && !SealedHints.IsJwt(step.Token))
        {
            step.Principal = hints.Open(step.Token);
            step.RejectWith(step.Principal is null ? s_ended : null);
        }
        else
        {
            var (rules, isHint) = (step.TokenValidationParameters, wanted.SetEquals([Types.IdentityToken]));
            rules.IssuerSigningKeys = await keys.ForReadingAsync(step.Token, isHint, exchange.Call);
            rules.ValidAlgorithms = [AppRules.Rs256, AppRules.Es256];
            (rules.TokenDecryptionKeys, rules.TryAllIssuerSigningKeys) = ([], false);
        }
    }

    /// <summary>A signature shows only that a token was issued. This asks whether it still stands.</summary>
    public async ValueTask CheckAccessTokenAsync(ValidateTokenContext step)
    {
        var (exchange, token) = (Exchange.Of(step), step.Principal!);
        if (!token.HasTokenType(Types.AccessToken))
        {
            return;
        }

        if (Guid.TryParse(token.GetClaim(GrantClaim), out var id))
        {
            exchange.Grant = await grants.FindLiveAsync(id, exchange.Call.Now);
            step.RejectWith(exchange.Grant is null ? s_ended : null);
            return;
        }

        // Our own API's tokens name no app. A deleted app's tokens must not come back with a new app of its id.
        var stands = await apps.FindAsync(token.GetClaim("client_id")) is { } app
            && app.Grants.Contains(AppGrants.ClientCredentials)
            && app.CreatedAt < token.GetCreationDate()?.UtcDateTime.AddSeconds(1)
            && !await grants.IsSpentAsync(SpentFormOf(token));
        step.RejectWith(stands ? null : s_ended);
    }

    private static ClaimsPrincipal Describe(PushedRequestRow pushed) => new ClaimsPrincipal(new ClaimsIdentity())
        .SetTokenType(Types.Private.RequestToken)
        .SetClaim(Private.RequestTokenType, OpenIddictConstants.RequestTokenTypes.Private.PushedAuthorizationRequest)
        .SetClaim(Private.RequestParameters, pushed.Parameters);

    private static ClaimsPrincipal Describe(GrantRow grant, string type) => new ClaimsPrincipal(new ClaimsIdentity())
        .SetTokenType(type)
        .SetPresenters(grant.AppId)
        .SetClaim("sub", grant.UserId.ToString())
        .SetScopes(grant.Scopes)
        .SetCreationDate(grant.RotatedAt)
        .SetExpirationDate(grant.ExpiresAt)
        .SetClaim(Private.RedirectUri, grant.RedirectUri)
        .SetClaim(Private.CodeChallenge, grant.CodeChallenge)
        .SetClaim(Private.CodeChallengeMethod, OpenIddictConstants.CodeChallengeMethods.Sha256)
        .SetClaim(Private.Nonce, type == Types.RefreshToken ? null : grant.Nonce);

    // A code or refresh token that has been used passes here, so that its second use is noticed and ends the grant.
    private async Task<OAuthError?> FindGrantAsync(ValidateTokenContext step, SessionSecret secret, string type)
    {
        var exchange = Exchange.Of(step);
        var isDevice = type == Types.Private.DeviceCode;

        // The request is read before the grant, since an approval turns the one into the other.
        if (isDevice && await waiting.FindDeviceAsync(secret.SessionId) is { } request)
        {
            return request.AppId == exchange.App!.Id && CryptographicOperations.FixedTimeEquals(request.CodeHash, secret.Hash())
                ? await AnswerPollAsync(request, exchange.Call.Now)
                : s_ended;
        }

        var grant = await grants.FindLiveAsync(secret.SessionId, exchange.Call.Now);
        var fits = grant?.Row is { } row && (type == Types.RefreshToken
            ? CryptographicOperations.FixedTimeEquals(row.FamilyHash, secret.FamilyHash())
            : CryptographicOperations.FixedTimeEquals(row.CodeHash, secret.Hash()) && isDevice == row.RedirectUri is null);
        if (!fits)
        {
            return isDevice && await WasApprovedInVainAsync(secret, exchange.App!) ? s_expired : s_ended;
        }

        (exchange.Grant, step.Principal) = (grant, Describe(grant!.Row, type));
        return null;
    }

    // Asking as of a time long past finds a grant that has only expired, until it is swept.
    private async Task<bool> WasApprovedInVainAsync(SessionSecret deviceCode, AppRow app) =>
        await grants.FindLiveAsync(deviceCode.SessionId, DateTime.UnixEpoch) is { Row: { IsRedeemed: false, RedirectUri: null } row }
        && row.AppId == app.Id
        && CryptographicOperations.FixedTimeEquals(row.CodeHash, deviceCode.Hash());

    // RFC 8628 3.5. A second is allowed for a poll that was slower on its way than the next.
    private async Task<OAuthError> AnswerPollAsync(DeviceRequestRow request, DateTime now)
    {
        if (request.Denied || request.ExpiresAt <= now)
        {
            return request.Denied ? new("access_denied", "The user said no.") : s_expired;
        }

        if (now - request.PolledAt < PollInterval - TimeSpan.FromSeconds(1))
        {
            return new("slow_down", "Wait longer between polls.");
        }

        await waiting.NotePollAsync(request.Id, now);
        return new("authorization_pending", "The user has not answered yet.");
    }
}
