using System.Diagnostics;
using System.Security.Claims;
using Microsoft.IdentityModel.Tokens;
using OpenIddict.Abstractions;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Features.OpenId.Protocol;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PasskeyServer.Features.OpenId.Backend;

internal sealed record TokenOrder(SigningCredentials Key, string[] Audiences);

/// <summary>Has OpenIddict make an access token (RFC 9068), an ID token where the scope is there, and the answer that holds them.</summary>
internal sealed class TokenIssuer(UserClaims further)
{
    public static Task<IResult> ForAppAsync(Exchange exchange, TokenOrder order)
    {
        exchange.Issued = new TokenContent(order.Key, [], []);
        return AnswerAsync(exchange, Principal($"app:{exchange.App!.Id}", order, exchange.Call.Settings.Sessions.AccessTokenTtl), null);
    }

    public async Task<IResult> ForUserAsync(Exchange exchange, TokenOrder order, string[] scopes, SessionSecret next, DateTime expiresAt)
    {
        var (grant, user, app) = exchange.Grant!;

        // An access token travels further than the app, so it says only what an API needs to decide.
        var access = await Scopes.ClaimsOfAsync(user, scopes.Except([Scopes.Profile, Scopes.Email]), further);
        var identity = await Scopes.ClaimsOfAsync(user, scopes, further);
        access["auth_time"] = identity["auth_time"] = new DateTimeOffset(grant.AuthenticatedAt).ToUnixTimeSeconds();
        access["amr"] = identity["amr"] = SignedTokens.MethodsOf(grant.Proof);
        (access[PresentedTokens.GrantClaim], identity["sid"]) = (grant.Id.ToString(), grant.SessionId.ToString());
        exchange.Issued = new TokenContent(order.Key, access, identity);

        var (ttl, left) = (exchange.Call.Settings.Sessions.AccessTokenTtl, expiresAt - exchange.Call.Now);
        var principal = Principal(grant.UserId.ToString(), order, ttl < left ? ttl : left).SetScopes(scopes);
        return await AnswerAsync(exchange, principal, app.Grants.Contains(AppGrants.RefreshToken) ? next.Text : null);
    }

    private static ClaimsPrincipal Principal(string subject, TokenOrder order, TimeSpan lifetime) =>
        new ClaimsPrincipal(new ClaimsIdentity(authenticationType: "grant"))
            .SetClaim("sub", subject)
            .SetResources(order.Audiences)
            .SetAccessTokenLifetime(lifetime)
            .SetIdentityTokenLifetime(lifetime);

    private static async Task<IResult> AnswerAsync(Exchange exchange, ClaimsPrincipal principal, string? refreshToken)
    {
        var (issued, refusal) = await exchange.RunAsync(t => new ProcessSignInContext(t) { Principal = principal, Response = new() });
        var answer = refusal is null ? issued.Response : throw new UnreachableException(refusal.Description);
        return OAuthAnswers.Json(new()
        {
            ["access_token"] = answer.AccessToken,
            ["token_type"] = answer.TokenType,
            ["expires_in"] = (long)principal.GetAccessTokenLifetime()!.Value.TotalSeconds,
            ["scope"] = answer.Scope,
            ["id_token"] = answer.IdToken,
            ["refresh_token"] = refreshToken,
        });
    }
}
