using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using PasskeyServer.Contracts;
using PasskeyServer.Tests.Storage;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class CodeFlowTests
{
    [Theory]
    [BothStores(null, "RS256")]
    [BothStores("ES256", "ES256")]
    public async Task An_app_signs_a_user_in_with_tokens_that_the_published_keys_verify(Store store, string? setting, string algorithm)
    {
        var server = await TestServer.SharedAsync(store);
        var (app, ada) = (await TestApp.AddAsync(server, TestApp.Usual with { IdTokenAlg = setting }), await SignedInAsync(server));

        var back = await ada.PressAsync(await ada.GetAsync(app.AuthorizeUrl()));
        var answer = await app.RedeemAsync(Redirected(back)["code"]);

        Assert.StartsWith($"{TestApp.Callback}?", back.Is(303).Header("Location"));
        Assert.Equal(("the state", server.Url), (Redirected(back)["state"], Redirected(back)["iss"]));
        var tokens = new AppTokens(answer);
        Assert.Equal("no-store", answer.Header("Cache-Control"));
        Assert.Equal("Bearer 600 openid", $"{tokens.Json["token_type"]} {(int)tokens.Json["expires_in"]!} {tokens.Json["scope"]}");
        var keys = new JsonWebKeySet((await server.Api.GetAsync("/oauth/jwks")).Body).GetSigningKeys();
        foreach (var (token, type) in new[] { (tokens.Identity, "JWT"), (tokens.Access, "at+jwt") })
        {
            var result = await new JsonWebTokenHandler().ValidateTokenAsync(token, new TokenValidationParameters
            {
                IssuerSigningKeys = keys,
                ValidIssuer = server.Url,
                ValidAudience = app.Id,
                ValidAlgorithms = [algorithm],
                ValidTypes = [type],
                ValidateLifetime = false,
            });
            Assert.Null(result.Exception);
            Assert.Equal(ada.Person.Id, result.Claims["sub"]);
        }

        Assert.Equal("amr at_hash aud auth_time azp exp iat iss nonce sid sub", Names(tokens.Claims));
        Assert.Equal("amr aud auth_time client_id exp grant_id iat iss jti scope sub", Names(AppTokens.Part(tokens.Access)));
        Assert.Equal("the nonce", (string?)tokens.Claims["nonce"]);
        Assert.Equal(
            Bytes.Encode(SHA256.HashData(Encoding.ASCII.GetBytes(tokens.Access)).AsSpan(0, 16)), (string?)tokens.Claims["at_hash"]);
        Assert.Contains("mfa", tokens.Claims["amr"]!.AsArray().GetValues<string>());
        Assert.Equal(EventTypes.AppAuthorized, (await ada.Person.EventTypesAsync())[0]);
    }

    [Theory]
    [BothStores]
    public async Task The_ID_token_and_userinfo_hold_the_same_claims_and_one_group_is_still_an_array(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (app, ada, group) = (await TestApp.AddAsync(server), await SignedInAsync(server), $"g{Guid.NewGuid():N}");
        (await server.Admin.PutAsync($"/v1/admin/groups/{group}", new { claims = new { quota = 5, roles = new[] { "editor" } } })).Is(201);
        await ada.Person.JoinAsync(server.Admin, group);
        var change = new { email = ada.Person.Username, externalId = group, displayName = "Ada Ł", claims = new { given_name = "Ada" } };
        (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Person.Id}", change)).Is(200);

        var tokens = await app.SignInAsync(ada, "scope=openid profile email groups");

        var expected = JsonNode.Parse($$"""
            { "sub": "{{ada.Person.Id}}", "iss": "{{server.Url}}", "aud": "{{app.Id}}", "external_id": "{{group}}", "name": "Ada Ł",
              "preferred_username": "{{ada.Person.Username}}", "given_name": "Ada", "quota": 5, "roles": ["editor"],
              "email": "{{ada.Person.Username}}", "email_verified": true, "groups": ["{{group}}"] }
            """)!.AsObject();
        var userInfo = (await app.UserInfoAsync(tokens.Access)).Is(200);
        Assert.True(JsonNode.DeepEquals(expected, userInfo.Json), userInfo.Body);
        Assert.All(expected, claim => Assert.True(JsonNode.DeepEquals(claim.Value, tokens.Claims[claim.Key]), claim.Key));
        Assert.True(JsonNode.DeepEquals(expected["groups"], AppTokens.Part(tokens.Access)["groups"]));
        Assert.Equal("aud external_id iss sub", Names((await app.UserInfoAsync((await app.SignInAsync(ada)).Access)).Json.AsObject()));
    }

    [Fact]
    public async Task A_user_with_no_group_has_an_empty_array_and_one_with_no_address_no_email()
    {
        var server = await TestServer.SharedAsync();

        var claims = (await (await TestApp.AddAsync(server)).SignInAsync(await SignedInAsync(server), "scope=openid email groups")).Claims;

        Assert.Empty(claims["groups"]!.AsArray());
        Assert.DoesNotContain("email", Names(claims));
    }

    [Theory]
    [BothStores]
    public async Task A_code_that_is_used_twice_ends_the_tokens_of_its_first_use(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var code = await app.CodeAsync(ada);
        var tokens = new AppTokens(await app.RedeemAsync(code));

        (await app.RedeemAsync(code)).IsOAuthError("invalid_grant");

        (await app.UserInfoAsync(tokens.Access)).IsOAuthError("invalid_token", 401);
        (await app.RefreshAsync(tokens.Refresh)).IsOAuthError("invalid_grant");
        Assert.Equal(EventTypes.AppTokenReused, (await ada.Person.EventTypesAsync())[0]);
    }

    [Theory]
    [InlineData("code_verifier=another-verifier-of-at-least-forty-three-letters", "invalid_grant")]
    [InlineData("code_verifier=", "invalid_request")]
    [InlineData("redirect_uri=https://app.example.org/other", "invalid_grant")]
    [InlineData("redirect_uri=", "invalid_request")]
    [InlineData("code=nonsense", "invalid_grant")]
    [InlineData("grant_type=password&username=ada&password=x", "unsupported_grant_type")]
    [InlineData("grant_type=", "invalid_request")]
    public async Task A_wrong_exchange_is_refused_and_leaves_the_code_to_its_app(string change, string error)
    {
        var server = await TestServer.SharedAsync();
        var app = await TestApp.AddAsync(server);
        var code = await app.CodeAsync(await SignedInAsync(server));

        (await app.RedeemAsync(code, change)).IsOAuthError(error);

        (await app.RedeemAsync(code)).Is(200);
    }

    [Fact]
    public async Task No_code_or_token_works_for_another_app_or_as_another_kind()
    {
        var server = await TestServer.SharedAsync();
        var settings = TestApp.Usual with { Grants = [AppGrants.AuthorizationCode, AppGrants.RefreshToken, AppGrants.DeviceCode] };
        var (app, other, ada) = (await TestApp.AddAsync(server, settings), await TestApp.AddAsync(server), await SignedInAsync(server));
        var (tokens, code) = (await app.SignInAsync(ada), await app.CodeAsync(ada));

        (await other.RedeemAsync(code)).IsOAuthError("invalid_grant");
        (await other.RefreshAsync(tokens.Refresh)).IsOAuthError("invalid_grant");
        (await app.RefreshAsync(code)).IsOAuthError("invalid_grant");
        (await app.RefreshAsync(tokens.Access)).IsOAuthError("invalid_grant");
        (await app.RedeemAsync(tokens.Refresh)).IsOAuthError("invalid_grant");
        (await app.RedeemAsync(Forged(code))).IsOAuthError("invalid_grant");
        (await app.RefreshAsync(Forged(tokens.Refresh))).IsOAuthError("invalid_grant");
        (await app.PostAsync("token", $"grant_type={DeviceTests.Grant}&device_code={code}")).IsOAuthError("invalid_grant");

        (await app.RedeemAsync(code)).Is(200);
        (await app.RefreshAsync(tokens.Refresh)).Is(200);

        // It names the right grant, as its access token does for anyone to read.
        static string Forged(string secret) => secret[..22] + new string('A', 64);
    }

    [Theory]
    [BothStores]
    public async Task A_code_lasts_two_minutes_and_nothing_that_signs_in_is_stored_or_logged(Store store)
    {
        await using var server = await TestServer.StartAsync(store, ("log_level", "debug"));
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var (first, second) = (await app.CodeAsync(ada), await app.CodeAsync(ada));
        var pushed = ((string)(await app.PostAsync("par", app.Request())).Is(201).Json["request_uri"]!).Split(':')[^1];

        server.Clock.Advance(TimeSpan.FromSeconds(119));
        var tokens = new AppTokens(await app.RedeemAsync(first));
        server.Clock.Advance(TimeSpan.FromSeconds(1));

        (await app.RedeemAsync(second)).IsOAuthError("invalid_grant");
        var kept = await StorageTests.DumpAsync(server.Database) + server.Log;
        Assert.Contains("/oauth/token 400 invalid_grant", kept);
        foreach (var secret in new[] { first, second, pushed, tokens.Refresh, app.Secret! })
        {
            Assert.DoesNotContain(secret, kept);
            var bytes = secret != app.Secret && Bytes.TryDecode(secret, out var decoded) ? decoded : Encoding.UTF8.GetBytes(secret);
            Assert.DoesNotContain(Convert.ToHexString(bytes)[^32..], kept);
        }
    }

    [Theory]
    [BothStores]
    public async Task Instances_share_one_RSA_key_and_a_code_or_refresh_token_works_once_among_them(Store store)
    {
        await using var first = await TestServer.StartAsync(store);
        await using var second = await TestServer.StartAsync(Store.Sqlite, first.ForAnotherInstance());
        var (app, ada) = (await TestApp.AddAsync(first), await SignedInAsync(first));
        TestApp[] doors = [app, app with { Api = second.Api }, app, app with { Api = second.Api }];

        var keys = await Task.WhenAll(doors.Select(door => door.Api.GetAsync("/oauth/jwks")));
        var code = await app.CodeAsync(ada);
        var redeemed = await Task.WhenAll(doors.Select(door => door.RedeemAsync(code)));
        var tokens = await doors[1].SignInAsync(ada);
        var refreshed = await Task.WhenAll(doors.Select(door => door.RefreshAsync(tokens.Refresh)));

        Assert.Equal(2, JsonNode.Parse(Assert.Single(keys.Select(answer => answer.Is(200).Body).Distinct()))!["keys"]!.AsArray().Count);
        Assert.Equal([200, 400, 400, 400], redeemed.Select(answer => answer.Status).Order());
        (await app.UserInfoAsync(tokens.Access)).Is(200);
        (await app.RefreshAsync(Assert.Single(refreshed.Select(answer => new AppTokens(answer).Refresh).Distinct()))).Is(200);
    }

    private static string Names(JsonObject claims) => string.Join(' ', claims.Select(claim => claim.Key).Order(StringComparer.Ordinal));
}
