using System.Security.Claims;
using System.Security.Cryptography;
using OpenIddict.Abstractions;
using OpenIddict.Server;
using PasskeyServer.Contracts;
using PasskeyServer.Domain.Groups;
using PasskeyServer.Domain.Sessions;
using PasskeyServer.Features.OpenId.Protocol;
using PasskeyServer.Platform.Http;
using PasskeyServer.Storage;
using static OpenIddict.Server.OpenIddictServerEvents;

namespace PasskeyServer.Features.OpenId.Backend;

/// <summary>What an app can do with a token that it holds: learn whose it is, ask whether it stands, and end it.</summary>
internal sealed class TokenQueries(Exchanges exchanges, GrantStore grants, UserClaims further)
{
    private static readonly IResult s_inactive = OAuthAnswers.Json(new() { ["active"] = false });

    public async Task<IResult> DescribeUserAsync(HttpRequest http, Call call)
    {
        var exchange = await exchanges.OfBearerAsync(http, call);
        var (step, refusal) = await exchange.RunAsync(t => new ValidateUserInfoRequestContext(t));
        if (refusal is not null || exchange.Grant is not var (grant, user, app))
        {
            return refusal ?? OAuthError.InvalidToken("This token is the app's own, and stands for no user.");
        }

        var claims = await Scopes.ClaimsOfAsync(user, step.AccessTokenPrincipal!.GetScopes(), further);
        (claims["sub"], claims["iss"], claims["aud"]) = (grant.UserId.ToString(), call.Settings.WebAuthn.PublicUrl, app.Id);
        return TypedResults.Json(claims);
    }

    /// <summary>RFC 7662. Whatever is wrong with the token, and whoever else's it is, the answer is the same.</summary>
    public async Task<IResult> IntrospectAsync(HttpRequest http, Call call)
    {
        var exchange = await exchanges.OfAppAsync(OpenIddictServerEndpointType.Introspection, http, call);
        var (step, refusal) = await exchange.RunAsync(t => new ValidateIntrospectionRequestContext(t));
        if (refusal is not null)
        {
            return refusal.Error is OAuthError.InvalidTokenCode or "unsupported_token_type" ? s_inactive : refusal;
        }

        var (token, asker) = (step.GenericTokenPrincipal!, exchange.App!);
        var isAccess = token.HasTokenType(OpenIddictConstants.TokenTypeIdentifiers.AccessToken);
        var isNewest = isAccess
            || CryptographicOperations.FixedTimeEquals(SessionSecret.Parse(step.Request.Token)!.Hash(), exchange.Grant!.Row.SecretHash);

        // Anyone can speak for a public app, so it is told of no other app's tokens.
        var mayAsk = token.HasPresenter(asker.Id) || (!asker.Public && token.GetAudiences().Intersect(asker.Resources).Any());
        return isNewest && mayAsk ? Describe(token, isAccess, exchange) : s_inactive;
    }

    /// <summary>RFC 7009. Either token of a grant ends all of it. One that is unknown, or another app's, is left alone.</summary>
    public async Task<IResult> RevokeAsync(HttpRequest http, Call call)
    {
        var exchange = await exchanges.OfAppAsync(OpenIddictServerEndpointType.Revocation, http, call);
        var (step, refusal) = await exchange.RunAsync(t => new ValidateRevocationRequestContext(t));
        if (refusal is not null)
        {
            return refusal.Error == OAuthError.InvalidTokenCode ? TypedResults.Ok() : refusal;
        }

        var (grant, token) = (exchange.Grant?.Row, step.GenericTokenPrincipal!);
        var record = (call with { Actor = Actors.App }).Event(EventTypes.AppTokenRevoked, grant?.UserId, detail: exchange.App!.Id);
        await (grant is null ? grants.SpendAsync(PresentedTokens.SpentFormOf(token), record) : grants.EndAsync(grant, record));
        return TypedResults.Ok();
    }

    private static IResult Describe(ClaimsPrincipal token, bool isAccess, Exchange exchange)
    {
        var (user, audiences) = (exchange.Grant?.Owner, token.GetAudiences());
        var aboutUser = user is null ? [] : Scopes.AccessClaimsOf(user, token.GetScopes(), token.HasPresenter(exchange.App!.Id));
        return OAuthAnswers.Json(new(aboutUser!)
        {
            ["active"] = true,
            ["iss"] = exchange.Call.Settings.WebAuthn.PublicUrl,
            ["sub"] = token.GetClaim("sub"),
            ["client_id"] = token.GetPresenters()[0],
            ["aud"] = audiences.Length > 1 ? audiences : audiences.FirstOrDefault(),
            ["scope"] = string.Join(' ', token.GetScopes()),
            ["token_type"] = isAccess ? "Bearer" : null,
            ["jti"] = token.GetClaim("jti"),
            ["iat"] = token.GetCreationDate()?.ToUnixTimeSeconds(),
            ["exp"] = token.GetExpirationDate()?.ToUnixTimeSeconds(),
            ["username"] = token.HasScope(Scopes.Profile) ? user?.Username : null,
        });
    }
}
