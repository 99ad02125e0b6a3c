using System.Text;
using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

public class BackendTests
{
    private const string Api = "https://api.example.org";
    private const string Files = "urn:example:files";
    private const string ForItself = "grant_type=client_credentials";

    private static readonly AdminAppRequest s_service = new("Service") { Grants = [AppGrants.ClientCredentials], Resources = [Api] };

    [Fact]
    public async Task Userinfo_takes_the_token_in_a_header_or_a_form_and_never_in_the_query()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var token = (await app.SignInAsync(ada)).Access;

        Answer[] answers =
        [
            await app.UserInfoAsync(token),
            await server.Api.WithBearer(token).SendAsync(HttpMethod.Post, "/oauth/userinfo"),
            await server.Api.PostAsync("/oauth/userinfo", new FormUrlEncodedContent(TestApp.Form($"access_token={token}"))),
        ];

        Assert.All(answers, answer => Assert.Equal(ada.Person.Id, (string?)answer.Is(200).Json["sub"]));
        Assert.Equal("Bearer", (await server.Api.GetAsync($"/oauth/userinfo?access_token={token}")).Is(401).Header("WWW-Authenticate"));
    }

    [Fact]
    public async Task Nothing_but_an_apps_live_access_token_opens_userinfo()
    {
        await using var server = await TestServer.StartAsync();
        var (app, ada) = (await TestApp.AddAsync(server), await SignedInAsync(server));
        var (tokens, other) = (await app.SignInAsync(ada), await app.SignInAsync(await SignedInAsync(server)));
        var (parts, unsigned) = (tokens.Access.Split('.'), Bytes.Encode("""{"alg":"none","typ":"at+jwt"}"""u8));

        string[] wrong =
        [
            ada.Person.Latest.AccessToken, tokens.Identity, tokens.Refresh, $"{unsigned}.{parts[1]}.", "a.b.c", "a.b.c.d.e", "..",
            $"{parts[0]}.{other.Access.Split('.')[1]}.{parts[2]}", $"{Bytes.Encode("""{"kid":7}"""u8)}.{Bytes.Encode("[]"u8)}.AA",
        ];
        foreach (var token in wrong)
        {
            Assert.StartsWith("Bearer error=\"invalid_token\"", (await app.UserInfoAsync(token)).Is(401).Header("WWW-Authenticate"));
            Assert.Equal(token == tokens.Refresh, await app.IsActiveAsync(token));
        }

        server.Clock.Advance(TimeSpan.FromSeconds(601));
        (await app.UserInfoAsync(tokens.Access)).IsOAuthError("invalid_token", 401);
    }

    [Fact]
    public async Task An_apps_token_never_opens_our_API_even_once_token_audience_has_become_its_audience()
    {
        await using var server = await TestServer.StartAsync();
        var app = await TestApp.AddAsync(server, TestApp.Usual with { IdTokenAlg = "ES256", Resources = [Api] });
        var ada = await SignedInAsync(server);
        var (tokens, forApi) = (await app.SignInAsync(ada), await app.SignInAsync(ada, $"resource={Api}"));

        foreach (var (audience, held) in new[] { ("localhost", tokens), (app.Id, tokens), ($"{Api}/", forApi) })
        {
            server.Set(("token_audience", audience));
            await server.RestartAsync();
            (await server.Api.WithBearer(held.Access).GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
            (await server.Api.WithBearer(held.Identity).GetAsync("/v1/me")).IsRefused(401, "unauthenticated");
            Assert.Equal(audience == "localhost" ? null : "invalid_target", (string?)(await app.RefreshAsync(held.Refresh)).Json["error"]);
        }
    }

    [Theory]
    [BothStores]
    public async Task The_audience_is_a_resource_that_was_granted_and_that_the_app_still_lists(Store store)
    {
        var server = await TestServer.SharedAsync(store);
        var (app, ada) = (await TestApp.AddAsync(server, TestApp.Usual with { Resources = [Api, Files] }), await SignedInAsync(server));
        var both = Redirected(await ada.PressAsync(await ada.GetAsync($"{app.AuthorizeUrl($"resource={Api}")}&resource={Files}")))["code"];

        var (wide, one) = (new AppTokens(await app.RedeemAsync(both)), await app.SignInAsync(ada, $"resource={Api}"));
        var narrowed = new AppTokens(await app.RefreshAsync(wide.Refresh, $"resource={Files}"));

        Assert.Equal([Api, Files], AppTokens.Part(wide.Access)["aud"]!.AsArray().GetValues<string>());
        Assert.Equal((Files, app.Id), ((string?)AppTokens.Part(narrowed.Access)["aud"], (string?)narrowed.Claims["aud"]));
        (await app.RefreshAsync(one.Refresh, $"resource={Files}")).IsOAuthError("invalid_target");
        (await server.Admin.PutAsync($"/v1/admin/apps/{app.Id}", TestApp.Usual)).Is(200);
        (await app.RefreshAsync(one.Refresh)).IsOAuthError("invalid_target");
    }

    [Fact]
    public async Task Only_a_tokens_own_app_or_one_that_lists_its_resource_may_introspect_it()
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server, TestApp.Usual with { Resources = [Api] }), await SignedInAsync(server));
        var (service, stranger) = (await TestApp.AddAsync(server, s_service), await TestApp.AddAsync(server));
        var open = await TestApp.AddAsync(server, TestApp.Usual with { Resources = [Api], Public = true });
        var (plain, forApi) = (await app.SignInAsync(ada), await app.SignInAsync(ada, $"resource={Api}&scope=openid profile"));

        var said = (await service.PostAsync("introspect", $"token={forApi.Access}")).Is(200).Json;

        Assert.Equal(
            $"true {server.Url} {ada.Person.Id} {ada.Person.Username} {app.Id} {Api} openid profile 600",
            $"{said["active"]} {said["iss"]} {said["sub"]} {said["username"]} {said["client_id"]} {said["aud"]} {said["scope"]} "
            + $"{(long)said["exp"]! - (long)said["iat"]!}");
        Assert.True(await app.IsActiveAsync(forApi.Access));
        Assert.Equal("""{"active":false}""", (await stranger.PostAsync("introspect", $"token={forApi.Access}")).Body);
        Assert.False(await service.IsActiveAsync(plain.Access) || await service.IsActiveAsync(forApi.Refresh));
        Assert.False(await open.IsActiveAsync(forApi.Access));
        (await app.PostAsync("introspect", $"token={plain.Access}&client_secret=")).IsOAuthError("invalid_client", 401);
    }

    [Theory]
    [BothStores]
    public async Task Client_credentials_give_a_token_that_stands_for_no_user_until_it_or_its_app_is_ended(Store store)
    {
        await using var server = await TestServer.StartAsync(store);
        var settings = s_service with { Secret = new string('s', 32) };
        var app = await TestApp.AddAsync(server, settings);

        var tokens = new AppTokens(await app.PostAsync("token", $"{ForItself}&scope=openid profile offline_access&resource={Api}"));
        var second = new AppTokens(await app.PostAsync("token", ForItself)).Access;

        Assert.Equal(["access_token", "token_type", "expires_in"], tokens.Json.AsObject().Select(member => member.Key));
        var claims = AppTokens.Part(tokens.Access);
        Assert.Equal(["aud", "client_id", "exp", "iat", "iss", "jti", "sub"], claims.Select(claim => claim.Key).Order());
        Assert.Equal($"app:{app.Id} {Api} {app.Id}", $"{claims["sub"]} {claims["aud"]} {AppTokens.Part(second)["aud"]}");
        (await app.UserInfoAsync(tokens.Access)).IsOAuthError("invalid_token", 401);
        (await app.PostAsync("token", $"{ForItself}&resource={Files}")).IsOAuthError("invalid_target");
        (await (await TestApp.AddAsync(server)).PostAsync("token", ForItself)).IsOAuthError("unauthorized_client");
        Assert.Equal("unauthorized_client", Redirected(await server.Api.GetAsync(
            (await TestApp.AddAsync(server, s_service with { RedirectUris = [TestApp.Callback] })).AuthorizeUrl()))["error"]);

        (await app.PostAsync("revoke", $"token={tokens.Access}")).Is(200);
        Assert.Equal((false, true), (await app.IsActiveAsync(tokens.Access), await app.IsActiveAsync(second)));
        server.Clock.Advance(TimeSpan.FromSeconds(1));
        (await server.Admin.DeleteAsync($"/v1/admin/apps/{app.Id}")).Is(204);
        (await server.Admin.PutAsync($"/v1/admin/apps/{app.Id}", settings)).Is(201);
        Assert.False(await app.IsActiveAsync(second));
    }

    [Fact]
    public async Task Either_way_of_sending_credentials_works_on_every_route_however_the_secret_is_encoded()
    {
        var server = await TestServer.SharedAsync();
        var grants = new[] { AppGrants.AuthorizationCode, AppGrants.ClientCredentials, AppGrants.DeviceCode };
        var app = await TestApp.AddAsync(server, TestApp.Usual with { Grants = grants, Secret = "a+secret%20with:odd/characters_in_it" });
        var encoded = (app with { Secret = Uri.EscapeDataString(app.Secret!) }).WithBasic();
        TestApp[] right = [app, app.WithBasic(), encoded, encoded with { Id = app.Id }, app with { Api = encoded.Api }];
        TestApp[] wrong =
            [app with { Secret = "wrong" }, app with { Secret = null }, (app with { Secret = "wrong" }).WithBasic(), app with { Id = "x" }];
        var push = app.Request().Split('&', 2)[1];
        (string, string)[] calls = [("token", ForItself), ("par", push), ("device", ""), ("introspect", "token=x"), ("revoke", "token=x")];

        foreach (var (route, parameters) in calls)
        {
            await Assert.AllAsync(right, async door => (await door.PostAsync(route, parameters)).Is(route == "par" ? 201 : 200));
            await Assert.AllAsync(wrong, async door => (await door.PostAsync(route, parameters)).IsOAuthError("invalid_client", 401));
            (await encoded.PostAsync(route, $"{parameters}&client_id=another")).IsOAuthError("invalid_request");
        }

        (await app.WithBasic().RedeemAsync(await app.CodeAsync(await SignedInAsync(server)))).Is(200);
    }

    [Theory]
    [InlineData("application/json", "{}", null, "must be a form")]
    [InlineData("application/x-www-form-urlencoded", "code=%00", null, "NUL")]
    [InlineData("application/x-www-form-urlencoded", "code=1&code=2", null, "twice")]
    [InlineData("application/x-www-form-urlencoded", "client_assertion=x", null, "client_assertion is not supported")]
    [InlineData("application/x-www-form-urlencoded", "code=1", "Basic !", "base64")]
    [InlineData("application/x-www-form-urlencoded", "grant_type=refresh_token&refresh_token=x", "Basic JTAwOng=", "No app has")]
    public async Task A_malformed_call_gets_an_OAuth_error_that_names_the_cause(string type, string body, string? basic, string cause)
    {
        var api = (await TestServer.SharedAsync(Store.Postgres)).Api;

        var answer = await (basic is null ? api : api.With("Authorization", basic))
            .PostAsync("/oauth/token", new StringContent(body, Encoding.UTF8, type));

        Assert.InRange(answer.Status, 400, 401);
        Assert.Contains(cause, (string?)answer.Json["error_description"]);
    }

    [Fact]
    public async Task Rate_limits_spare_an_apps_backend_and_hold_strangers_who_write_in_a_public_apps_name()
    {
        await using var server = await TestServer.StartAsync(Store.Sqlite, ("rate_limit_per_minute", "5"));
        var (app, tv) = (await TestApp.AddAsync(server), await TestApp.AddAsync(server, DeviceTests.Television));
        var tokens = await app.SignInAsync(await SignedInAsync(server));

        for (var i = 0; i < 12; i++)
        {
            (await (app with { Secret = "wrong" }).RefreshAsync(tokens.Refresh)).Is(401);
            tokens = new AppTokens(await app.RefreshAsync(tokens.Refresh));
            (await app.UserInfoAsync(tokens.Access)).Is(200);
            (await app.PostAsync("par", app.Request())).Is(201);
            Assert.True(await app.IsActiveAsync(tokens.Access));
            Assert.Equal(i < 5 ? null : "60", (await tv.PostAsync("device", "")).Is(i < 5 ? 200 : 429).Header("Retry-After"));
        }
    }
}
