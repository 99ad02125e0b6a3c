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
        exchange.Issued = new TokenContent(order.Key, new([], []), new([], []));
        return AnswerAsync(exchange, Principal($"app:{exchange.App!.Id}", order, exchange.Call.Settings.Sessions.AccessTokenTtl), null);
    }

    public async Task<IResult> ForUserAsync(Exchange exchange, TokenOrder order, string[] scopes, SessionSecret next, DateTime expiresAt)
    {
        var (grant, user, app) = exchange.Grant!;

        var identity = await Scopes.ClaimsOfAsync(user, scopes, further);
        var access = Scopes.AccessClaimsOf(user, scopes, isForAppItself: order.Audiences.SequenceEqual([app.Id]));
        Dictionary<string, object> signIn = new()
        {
            ["auth_time"] = new DateTimeOffset(grant.AuthenticatedAt).ToUnixTimeSeconds(),
            ["amr"] = SignedTokens.MethodsOf(grant.Proof),
        };
        exchange.Issued = new TokenContent(
            order.Key,
            new TokenClaims(new(signIn) { [PresentedTokens.GrantClaim] = grant.Id.ToString() }, access),
            new TokenClaims(new(signIn) { ["sid"] = grant.SessionId.ToString() }, identity));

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
