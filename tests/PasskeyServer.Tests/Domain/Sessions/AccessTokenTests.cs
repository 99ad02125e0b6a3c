using System.Text;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;

namespace PasskeyServer.Tests.Domain.Sessions;

public class AccessTokenTests
{
    [Fact]
    public async Task A_backend_can_check_the_token_with_the_published_keys()
    {
        var server = await TestServer.SharedAsync();
        var ada = await Person.RegisteredAsync(server.Api);
        var jwks = (await server.Api.GetAsync("/.well-known/jwks.json")).Is(200);

        var result = await new JsonWebTokenHandler().ValidateTokenAsync(ada.Latest.AccessToken, new TokenValidationParameters
        {
            IssuerSigningKeys = new JsonWebKeySet(jwks.Body).GetSigningKeys(),
            ValidIssuer = server.Url,
            ValidAudience = "localhost",
            ValidTypes = ["at+jwt"],
            ValidAlgorithms = ["ES256"],
            LifetimeValidator = (_, expires, _, _) => expires > server.Clock.GetUtcNow(),
        });

        var token = Assert.IsType<JsonWebToken>(result.SecurityToken);
        Assert.Equal((ada.Id, ada.Username), (token.Subject, token.GetPayloadValue<string>("preferred_username")));
        Assert.Equal(["hwk", "user", "mfa"], token.GetPayloadValue<string[]>("amr"));
        Assert.Equal(TimeSpan.FromSeconds(600), token.ValidTo - token.IssuedAt);
        Assert.Equal(token.GetPayloadValue<long>("iat"), token.GetPayloadValue<long>("auth_time"));
        Assert.Equal(["alg", "crv", "kid", "kty", "use", "x", "y"], jwks.Json["keys"]![0]!.AsObject().Select(member => member.Key).Order());
    }

    [Fact]
    public async Task A_forged_token_opens_nothing()
    {
        var server = await TestServer.SharedAsync();
        var (ada, eve) = (await Person.RegisteredAsync(server.Api), await Person.RegisteredAsync(server.Api));
        var (adas, eves) = (ada.Latest.AccessToken.Split('.'), eve.Latest.AccessToken.Split('.'));
        var unsigned = Bytes.Encode(Encoding.UTF8.GetBytes("""{"alg":"none","typ":"at+jwt"}"""));

        string[] forged = [$"{eves[0]}.{adas[1]}.{eves[2]}", $"{unsigned}.{adas[1]}.", $"{adas[0]}.{adas[1]}.", "a.b.c.d.e", "x"];
        foreach (var token in forged.Append(ada.Latest.RefreshToken!))
        {
            var answer = await server.Api.WithBearer(token).GetAsync("/v1/me");
            answer.IsRefused(401, "unauthenticated");
            Assert.Equal("Bearer", answer.Header("WWW-Authenticate"));
        }
    }

    [Theory]
    [BothStores]
    public async Task Tokens_and_sessions_expire(Store store)
    {
        await using var server = await TestServer.StartAsync(store, ("session_ttl", "1000"));
        var ada = await Person.RegisteredAsync(server.Api);
        var browser = await ada.LogInWithCookieAsync();

        server.Clock.Advance(TimeSpan.FromSeconds(598));
        (await ada.Api.GetAsync("/v1/me")).Is(200);
        server.Clock.Advance(TimeSpan.FromSeconds(2));
        (await ada.Api.GetAsync("/v1/me")).IsRefused(401, "unauthenticated");

        Assert.Equal(400, (await browser.PostAsync("/v1/session/refresh")).As<Tokens>().ExpiresIn);
        server.Clock.Advance(TimeSpan.FromSeconds(400));
        (await browser.GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
    }

    [Theory]
    [BothStores(true)]
    [BothStores(false)]
    public async Task Logout_ends_that_session_at_once_and_no_other(Store store, bool byRefreshToken)
    {
        var server = await TestServer.SharedAsync(store);
        var ada = await Person.RegisteredAsync(server.Api);
        var other = ada.Api;
        (await ada.LogInAsync()).Is(200);

        (await (byRefreshToken
            ? server.Api.PostAsync("/v1/session/logout", new { ada.Latest.RefreshToken })
            : ada.Api.PostAsync("/v1/session/logout"))).Is(204);

        (await ada.Api.GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
        (await other.GetAsync("/v1/me")).Is(200);
    }
}
