using PasskeyServer.Contracts;
using PasskeyServer.TestSupport;
using static PasskeyServer.TestSupport.TestBrowser;

namespace PasskeyServer.Tests.Features.OpenId;

/// <summary>What apps send when they are set up by hand, or were written for another provider.</summary>
public class OrdinaryClientTests
{
    private const string Api = "https://api.example.org";

    private static readonly AdminAppRequest s_settings = TestApp.Usual with
    {
        Resources = [Api],
        SkipConsent = true,
        Grants = [AppGrants.AuthorizationCode, AppGrants.RefreshToken, AppGrants.DeviceCode],
    };

    [Theory]
    [InlineData("scope=openid,profile,email", "openid profile email")]
    [InlineData("scope=openid, groups,", "openid groups")]
    [InlineData("scope=openid+email", "openid email")]
    [InlineData("scope=\"openid email\"", "openid email")]
    [InlineData("scope=['openid', 'groups']", "openid groups")]
    [InlineData("scope=“openid\temail”\n", "openid email")]
    [InlineData("scope=", "openid profile email")]
    [InlineData("scope=\"\"", "openid profile email")]
    [InlineData($"scope=&resource={Api}", null)]
    [InlineData("scope=read:user", null)]
    public async Task A_scope_is_read_alike_in_a_query_a_pushed_request_and_a_devices_request(string sent, string? granted)
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server, s_settings), await SignedInAsync(server));
        var pushed = (await app.PostAsync("par", app.Request(sent))).Is(201).Json["request_uri"];
        var device = (await app.PostAsync("device", sent)).Is(200).Json;
        (await ada.PressAsync(await ada.GetAsync((string)device["verification_uri_complete"]!))).Page();

        AppTokens[] all =
        [
            await app.SignInAsync(ada, sent),
            new(await app.RedeemAsync(Redirected(await ada.GetAsync($"/oauth/authorize?client_id={app.Id}&request_uri={pushed}"))["code"])),
            new(await app.PostAsync("token", $"grant_type={DeviceTests.Grant}&device_code={device["device_code"]}")),
        ];

        Assert.All(all, tokens =>
            Assert.Equal((granted, granted is null), ((string?)tokens.Json["scope"], tokens.Json["id_token"] is null)));
    }

    [Fact]
    public async Task A_refresh_narrows_by_commas_too_and_keeps_its_scope_when_it_names_none()
    {
        var server = await TestServer.SharedAsync();
        var app = await TestApp.AddAsync(server);
        var first = await app.SignInAsync(await SignedInAsync(server), "scope=openid email groups");

        var narrowed = new AppTokens(await app.RefreshAsync(first.Refresh, "scope=openid,groups"));
        var whole = new AppTokens(await app.RefreshAsync(narrowed.Refresh));

        Assert.Equal(("openid groups", "openid email groups"), ((string?)narrowed.Json["scope"], (string?)whole.Json["scope"]));
    }

    [Theory]
    [InlineData("scope=openid email", true, false)]
    [InlineData("scope=openid profile", false, true)]
    [InlineData($"scope=openid profile email&resource={Api}", false, false)]
    public async Task An_access_token_for_the_app_itself_names_the_mailbox_and_the_user_by_scope(string sent, bool hasEmail, bool hasName)
    {
        var server = await TestServer.SharedAsync();
        var (app, ada) = (await TestApp.AddAsync(server, s_settings), await SignedInAsync(server));
        var email = $"{Guid.NewGuid():N}@example.org";
        (await server.Admin.PatchAsync($"/v1/admin/users/{ada.Person.Id}", new { email, claims = new { quota = 5 } })).Is(200);

        var token = (await app.SignInAsync(ada, sent)).Access;

        var asker = sent.Contains(Api) ? await TestApp.AddAsync(server, s_settings) : app;
        Assert.All([AppTokens.Part(token), (await asker.PostAsync("introspect", $"token={token}")).Is(200).Json], claims => Assert.Equal(
            (ada.Person.Id, hasEmail ? email : null, hasName ? ada.Person.Username : null, null, null),
            ((string?)claims["sub"], (string?)claims["email"], (string?)claims["preferred_username"], claims["name"], claims["quota"])));
    }

    [Theory]
    [InlineData("//.well-known/openid-configuration", 200)]
    [InlineData("///.well-known/oauth-authorization-server", 200)]
    [InlineData("//.well-known/jwks.json", 200)]
    [InlineData("//oauth/jwks", 200)]
    [InlineData("//oauth/userinfo", 401)]
    [InlineData("//v1/admin/users", 404)]
    public async Task An_issuer_with_a_final_slash_reaches_the_providers_routes_and_no_others(string path, int status)
    {
        var page = (await TestServer.SharedAsync()).Admin.With("Origin", "https://spa.example");

        var answer = (await page.GetAsync(path)).Is(status);

        var usual = await page.GetAsync($"/{path.TrimStart('/')}");
        Assert.Equal(usual.Header("Access-Control-Allow-Origin"), answer.Header("Access-Control-Allow-Origin"));
    }

    [Fact]
    public async Task What_is_sent_in_the_query_is_not_read_and_the_error_says_where_it_belongs()
    {
        var server = await TestServer.SharedAsync();
        var app = await TestApp.AddAsync(server);
        var tokens = await app.SignInAsync(await SignedInAsync(server));

        Assert.Contains("Authorization header", (await server.Api.GetAsync($"/oauth/userinfo?access_token={tokens.Access}"))
            .IsOAuthError("missing_token", 401));
        Assert.Contains("in the body", (await app.PostAsync($"token?grant_type=refresh_token&refresh_token={tokens.Refresh}", ""))
            .IsOAuthError("invalid_request"));
        Assert.Contains("in the body", (await app.PostAsync($"revoke?token={tokens.Access}", "")).IsOAuthError("invalid_request"));
        Assert.Contains("in the body", (await app.PostAsync($"introspect?client_secret={app.Secret}", "client_secret=&token=x"))
            .IsOAuthError("invalid_client", 401));
        Assert.DoesNotContain("in the body", (await app.PostAsync("revoke", "")).IsOAuthError("invalid_request"));
        (await app.PostAsync("token?tenant=1", $"grant_type=refresh_token&refresh_token={tokens.Refresh}")).Is(200);
    }

    [Theory]
    [InlineData("http://100.64.0.7:8000/back", true)]
    [InlineData("http://10.1.2.3/back", true)]
    [InlineData("http://172.31.255.1/back", true)]
    [InlineData("http://192.168.1.10:8096", true)]
    [InlineData("http://[fd7a:115c:a1e0::1]:8000/back", true)]
    [InlineData("http://nas.home.arpa/back", true)]
    [InlineData("http://wiki.corp.internal/back", true)]
    [InlineData("http://NAS.local:5000/back", true)]
    [InlineData("http://nas.lan/back", true)]
    [InlineData("http://100.128.0.1/back", false)]
    [InlineData("http://172.32.0.1/back", false)]
    [InlineData("http://[2001:db8::1]/back", false)]
    [InlineData("http://0xa.1/back", false)]
    [InlineData("http://10.0.0.1.example.org/back", false)]
    [InlineData("http://nas.lan.example.org/back", false)]
    [InlineData("http://example.milan/back", false)]
    [InlineData("http://nas/back", false)]
    public async Task Plain_HTTP_is_for_an_app_with_a_secret_on_a_private_network(string address, bool allowed)
    {
        var server = await TestServer.SharedAsync();
        var settings = new AdminAppRequest("NAS") { RedirectUris = [address], LogoutRedirectUris = [address] };

        var refused = await server.Admin.PostAsync("/v1/admin/apps", settings with { Public = allowed });

        Assert.Contains("plain HTTP", refused.IsRefused(400, "invalid_request"));
        if (allowed)
        {
            var (app, ada) = (await TestApp.AddAsync(server, settings), await SignedInAsync(server));
            Assert.Contains($"You’ll go on to {new Uri(address).Host}.", (await ada.GetAsync(app.AuthorizeUrl())).Page());
            Assert.Equal(ada.Person.Id, (string?)(await app.SignInAsync(ada)).Claims["sub"]);
            (await server.Admin.PutAsync($"/v1/admin/apps/{app.Id}", settings with { Public = true })).IsRefused(400, "invalid_request");
        }
    }
}
