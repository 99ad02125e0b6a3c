using System.Security.Cryptography;
using OpenIddict.Abstractions;
using OpenIddict.Server;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Apps;
using PasskeyServer.Domain.Keys;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PasskeyServer.Features.OpenId.Backend;

/// <summary>The token route: spends a code or a refresh token, once, and answers with what takes its place.</summary>
internal sealed class TokenGrants(Exchanges exchanges, GrantStore grants, AppKeys appKeys, KeyRing keys, TokenIssuer issuer)
{
    private static readonly OAuthError s_reused =
        OAuthError.InvalidGrant("This code or refresh token had been used, so its tokens were ended. Sign in again.");

    private static readonly OAuthError s_tooManyAudiences = new(
        "invalid_target", $"The resources are over {TokenSize.MaxAudienceBytes} bytes together. Ask for fewer in one token request.");

    private static readonly OAuthError s_ended = OAuthError.InvalidGrant("The grant has just ended. Sign in again.");

    public async Task<IResult> ExchangeAsync(HttpRequest http, Call call)
    {
        var exchange = await exchanges.OfAppAsync(OpenIddictServerEndpointType.Token, http, call);
        var request = exchange.Request;

        // Only a refresh may narrow the scope. Some clients repeat it with the code, which OpenIddict would refuse.
        string[] asked = request.IsRefreshTokenGrantType() ? [.. Scopes.All.Intersect(request.GetScopes())] : [];
        request.Scope = null;
        if (await exchange.RunAsync(t => new ValidateTokenRequestContext(t)) is (_, { } refusal))
        {
            return refusal.Error == OAuthError.InvalidTokenCode ? OAuthError.InvalidGrant(refusal.Description) : refusal;
        }

        var (app, grant) = (exchange.App!, exchange.Grant);
        var audiences = AudiencesOf(request, app, grant?.Row);
        if ((Refuse(audiences, app, grant?.Row, call) ?? Refuse(asked, grant?.Row)) is { } error)
        {
            return error;
        }

        // Before anything is spent, since it may have to be made.
        var order = new TokenOrder(await appKeys.SignerAsync(app.IdTokenAlg, call), audiences);
        if (grant is null)
        {
            return await TokenIssuer.ForAppAsync(exchange, order);
        }

        var expiresAt = ExpiryOf(grant, call);
        var given = SessionSecret.Parse(request.IsRefreshTokenGrantType() ? request.RefreshToken : null);
        var next = given?.Successor(keys.Current.RefreshKey) ?? SessionSecret.New(grant.Row.Id);
        return await SpendAsync(grant, given, next, expiresAt, call with { Actor = Actors.App })
            ?? await issuer.ForUserAsync(exchange, order, asked is [] ? grant.Row.Scopes : asked, next, expiresAt);
    }

    private static string[] AudiencesOf(OpenIddictRequest request, AppRow app, GrantRow? grant) =>
        request.GetResources() is [_, ..] asked ? [.. asked] : grant?.Resources is [_, ..] granted ? granted : [app.Id];

    // Asked at each issue, since the app's resources and token_audience can change (RFC 8707 2.2).
    private static OAuthError? Refuse(string[] audiences, AppRow app, GrantRow? grant, Call call) =>
        audiences.Except([app.Id, .. grant?.Resources is [_, ..] granted ? granted.Intersect(app.Resources) : app.Resources]).Any()
            ? OAuthError.UnlistedResource
            : audiences.Append(app.Id).Any(audience => AppRules.IsOwnAudience(audience, call.Settings))
                ? new OAuthError("invalid_target", "The app's id or resource is this server's token_audience. Change one of the two.")
                : TokenSize.JsonBytes(audiences) > TokenSize.MaxAudienceBytes ? s_tooManyAudiences : null;

    private static OAuthError? Refuse(string[] asked, GrantRow? grant) =>
        asked.Except(grant?.Scopes ?? []).Any() ? new OAuthError("invalid_scope", "A refresh cannot add a scope. Sign in again.") : null;

    private static DateTime ExpiryOf(OwnedGrant grant, Call call)
    {
        var ttl = call.Settings.Sessions;
        var unused = call.Now + (grant.App.Grants.Contains(AppGrants.RefreshToken) ? ttl.SessionTtl : ttl.AccessTokenTtl);
        return !grant.Row.Offline && grant.SessionEnd < unused ? grant.SessionEnd.Value : unused;
    }

    private static bool IsNewest(SessionSecret secret, GrantRow grant) =>
        CryptographicOperations.FixedTimeEquals(secret.Hash(), grant.SecretHash);

    /// <param name="given">The refresh token. None for a code.</param>
    private async Task<OAuthError?> SpendAsync(OwnedGrant found, SessionSecret? given, SessionSecret next, DateTime expiresAt, Call call)
    {
        var (grant, _, app) = found;
        if (given is null ? !grant.IsRedeemed : IsNewest(given, grant))
        {
            // Losing the race to a copy of this request makes this one the second use.
            return await grants.RotateAsync(grant, app, next.FamilyHash(), next.Hash(), call.Now, expiresAt) == WriteResult.Done ? null
                : await grants.FindLiveAsync(grant.Id, call.Now) is { } newer ? await SpendAsync(newer, given, next, expiresAt, call)
                : s_ended;
        }

        if (IsNewest(next, grant) && call.Now - grant.RotatedAt <= SessionSecret.RetryWindow)
        {
            return null;
        }

        // Two parties hold this grant's secrets, and there is no telling which is the app (RFC 9700 4.2.4 and 4.14.2).
        await grants.RevokeAsync(grant, call.Event(EventTypes.AppTokenReused, grant.UserId, detail: grant.AppId, outcome: s_reused.Error));
        return s_reused;
    }
}
